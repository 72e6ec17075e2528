#!/bin/sh
# Checks files of src/misuse, each by itself. There must be an error on each line that ends in
# `// rejected`, and on no other. Run through `make test-misuse` and `make lint`.
# Usage: check-misuse.sh VERSION rustc|clippy NAME...
set -eu
cd "$(dirname "$0")/.."
version=$1 tool=$2 && shift 2

for name; do
  file=src/misuse/$name.rs
  case $tool in rustc) profile=check ;; *) profile=dev ;; esac
  output=$(sh scripts/cargo.sh "$version" "$tool" --quiet --locked --lib --profile "$profile" --message-format short \
    -- --cfg "otom_misuse=\"$name\"" 2>&1) || true
  # A name that is not found would be an error too, but would show nothing.
  found=$(echo "$output" | grep -v 'E0425\|E0433\|E0599\|E0061' | sed -n 's/^\([^:]*:[0-9]*\):[0-9]*: error.*/\1/p' | sort -u)
  expected=$(grep -n '// rejected$' "$file" | sed "s|:.*||; s|^|$file:|" | sort -u)

  if [ -z "$expected" ] || [ "$found" != "$expected" ]; then
    printf '%s\ncheck-misuse: these lines differ:\n' "$output" >&2
    printf '%s\n' "$found" "$expected" | sort | uniq -u >&2
    exit 1
  fi
  echo "check-misuse: $tool rejected all $(echo "$expected" | grep -c .) misuses in $file"
done
