#!/bin/sh
# Builds otom as a library, and copies the file that cargo says it has built, wherever that is.
# Usage: build-library.sh VERSION DESTINATION [ARGUMENT OF `cargo rustc`]...
set -eu
version=$1 destination=$2 && shift 2
messages=$(sh "$(dirname "$0")/cargo.sh" "$version" rustc --locked --lib --message-format=json-render-diagnostics "$@")
built=$(printf '%s\n' "$messages" | sed -n '/"name":"otom"/s/.*"filenames":\["\([^"]*\)".*/\1/p')
mkdir -p "$(dirname "$destination")"
rm -f "$destination" && cp "$built" "$destination"
