#!/bin/sh
# For `make dist`: dist.sh FOLDER VERSION "OS/ARCH..." BUILD-COMMAND...
set -eu
mkdir -p "$1"
dist=$(cd "$1" && pwd) version=$2 platforms=$3
shift 3

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

archives=
for platform in $platforms; do
	os=${platform%/*} arch=${platform#*/}
	name=imssim-$version-$os-$arch
	GOOS=$os GOARCH=$arch "$@" -o "$stage/$name/" ./cmd/imssim
	cp -R README.md docs examples "$stage/$name/"
	tar -C "$stage" -czf "$dist/$name.tar.gz" "$name"
	archives="$archives $name.tar.gz"
done

cd "$dist"
if command -v sha256sum >/dev/null; then
	sha256sum $archives >SHA256SUMS
else
	shasum -a 256 $archives >SHA256SUMS
fi
cat SHA256SUMS
