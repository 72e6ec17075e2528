#!/bin/sh
# Adds a source rock and a binary rock to FOLDER. Run through `make rock`.
# Usage: pack-rocks.sh VERSION FOLDER
set -eu
rock=otom-dev-1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mkdir -p "$work/$rock" "$2"
cp -R .busted CHANGELOG.md Cargo.lock Cargo.toml LICENSE Makefile README.md $rock.rockspec \
  bench docs examples scripts spec src tests types "$work/$rock"
luarocks --lua-version "$1" --tree "$work/tree" make --deps-mode=none $rock.rockspec
(cd "$work" && luarocks --lua-version "$1" --tree tree pack otom)
(cd "$work" && tar -czf $rock.tar.gz $rock && zip -q -j $rock.src.rock $rock/$rock.rockspec $rock.tar.gz)
mv "$work"/*.rock "$2"
