#!/bin/sh
# Checks files of src/misuse, each by itself. A line that ends in `// rejected: NAME...` must have just
# those errors, and no other line may have any. Run through `make test-misuse` and `make lint`.
# A name is an error's code or a lint's name. For an error that has neither, it is the message's first word.
# Usage: check-misuse.sh LUA_FEATURE rustc|clippy NAME...
set -eu
cd "$(dirname "$0")/.."
lua_feature=$1 tool=$2 && shift 2

run_cargo() { eval "${CARGO_COMMAND:-cargo}" '"$@"'; }

# Each turns cargo's JSON or a file into lines of the form `FILE:LINE NAME`.
errors_found() {
  place='.*"rendered":"\([^:"]*:[0-9]*\):[0-9]*: error'
  sed -n -e 's/^\(.*\)"code":{"code":"\(clippy::\)\{0,1\}\([^"]*\)"/\3 \1/' \
    -e "s/^\([A-Za-z0-9_]*\) $place.*/\2 \1/p" -e "s/$place: \([a-z]*\).*/\1 \2/p" | sort -u
}
errors_expected() {
  awk '{ count = split($0, parts, "// rejected:") } count == 2 {
    count = split(parts[2], names, " "); for (i = 1; i <= count; i++) print FILENAME ":" FNR, names[i] }' "$1" | sort -u
}

for name; do
  file=src/misuse/$name.rs
  case $tool in rustc) profile=check ;; *) profile=dev ;; esac
  output=$(run_cargo "$tool" --quiet --locked --lib --profile "$profile" --no-default-features \
    --features "$lua_feature,module" --message-format json-diagnostic-short -- --cfg "otom_misuse=\"$name\"" 2>&1) || true
  found=$(printf '%s\n' "$output" | errors_found)
  expected=$(errors_expected "$file")

  if [ -z "$expected" ] || [ "$found" != "$expected" ]; then
    printf '%s\n' "$output" | sed -En '/^\{/!p; s/.*"rendered":"(([^"\\]|\\.)*)\\n".*/\1/p' >&2
    printf '%s\n' "$found" | grep -Fxv "$expected" | sed 's/^/check-misuse: not expected: /' >&2
    printf '%s\n' "$expected" | grep -Fxv "$found" | sed 's/^/check-misuse: not found: /' >&2
    exit 1
  fi
  echo "check-misuse: $tool rejected all $(grep -c '// rejected:' "$file") misuses in $file"
done
