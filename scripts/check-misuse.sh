#!/bin/sh
# Compiles src/misuse/rejected.rs, and expects an error on each line that ends in `// rejected`, and
# on no other. Run through `make test-misuse`.
set -eu
cd "$(dirname "$0")/.."
file=src/misuse/rejected.rs

# These would break rule 2 of src/sys/mod.rs, which the compiler cannot check. A comment may name them.
forbidden='mlua|catch_unwind|thread::|assert[a-z_]*!|unreachable!|todo!|\b(Vec|Box|String)\b'
if grep -rnE "$forbidden" src/api src/map src/error | grep -vE '^[^:]*:[0-9]+: *//'; then
  echo "check-misuse: code that holds a scope may not use mlua, panic, or own what needs dropping" >&2
  exit 1
fi

output=$(${CARGO:-cargo} rustc --quiet --locked --lib --profile check --message-format short -- --cfg otom_misuse 2>&1) || true
# A name that is not found would be an error too, but would show nothing.
found=$(echo "$output" | grep -v 'E0425\|E0433\|E0599\|E0061' | sed -n 's/^\([^:]*:[0-9]*\):[0-9]*: error.*/\1/p' | sort -u)
expected=$(grep -n '[^`]// rejected$' $file | sed "s|:.*||; s|^|$file:|" | sort -u)

if [ -z "$expected" ] || [ "$found" != "$expected" ]; then
  echo "$output" >&2
  echo "check-misuse: these lines differ:" $(printf '%s\n' $found $expected | sort | uniq -u) >&2
  exit 1
fi
echo "check-misuse: the compiler rejected all $(echo "$expected" | grep -c .) misuses"
