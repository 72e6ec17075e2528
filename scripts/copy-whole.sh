#!/bin/sh
# Copies a library so that DESTINATION is never a part of it, as on a full disk. It also makes a new
# file, since overwriting a loaded library crashes the program that uses it.
# Usage: copy-whole.sh SOURCE DESTINATION
set -eu
part=$2.part
trap 'rm -f "$part"' EXIT
install -m 755 "$1" "$part"
mv -f "$part" "$2"
