#!/bin/sh
# Runs a build of otom as a library, and copies the file that cargo says it has built, wherever that is.
# Usage: build-library.sh DESTINATION COMMAND...   The command is one that prints cargo's JSON.
set -eu
destination=$1 && shift
messages=$("$@")
escaped=$(printf '%s\n' "$messages" | sed -En '/"name":"otom"/s/.*"filenames":\["(([^"\\]|\\.)*)".*/\1/p')

# The path is a JSON string. printf knows its escapes, except for a quote and a character's number.
escaped=$(printf '%s\n' "$escaped" | sed 's/\\\\/\\0134/g; s/\\"/"/g')
for number in $(printf '%s\n' "$escaped" | grep -o '\\u00..' | cut -c 3-); do
  escaped=$(printf '%s\n' "$escaped" | sed "s/\\\\u$number/\\\\0$(printf %03o "0x$number")/")
done
built=$(printf %b "$escaped")

mkdir -p "$(dirname "$destination")"
sh "$(dirname "$0")/copy-whole.sh" "$built" "$destination"
