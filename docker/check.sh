#!/bin/bash
# Builds the image with buildah, starts it, and reduces an instance through it. It needs root, and
# no Docker engine or registry.
#
#   check.sh [SUITE | FILE]    the base: a bare Debian, bookworm by default, or a tar file of one
set -euo pipefail
root=$(readlink -f "$(dirname "$0")/..")
"$root/run" --install image
scratch=$(mktemp -d)
export BUILDAH_ISOLATION=chroot
buildah=(buildah --storage-driver vfs --root "$scratch/images" --runroot "$scratch/run")
server=
trap '[[ -z $server ]] || kill "$server"; wait; rm -rf "$scratch"' EXIT

base=${1:-bookworm}
if [[ ! -f $base ]]; then
  mmdebstrap --quiet --variant=apt "$base" "$scratch/base.tar"
  base=$scratch/base.tar
fi
container=$("${buildah[@]}" from scratch)
"${buildah[@]}" add --quiet "$container" "$base" /
"${buildah[@]}" commit --quiet --rm "$container" base
"${buildah[@]}" bud --pull-never --format docker --build-arg BASE=localhost/base \
  -f "$root/docker/Dockerfile" -t cubicut "$root"
"${buildah[@]}" images

container=$("${buildah[@]}" from --pull-never localhost/cubicut)
inside() { "${buildah[@]}" run "$container" -- "$@"; }
[[ $(inside id -u) != 0 ]]
"${buildah[@]}" inspect --type image --format '{{.Docker.Config.Healthcheck.Test}}' cubicut |
  grep 'cubicut health'
refusal=$(inside cubicut-server 2>&1 || true)
grep 'beyond loopback' <<<"$refusal"

# The container shares this machine's network and process ids.
# shellcheck disable=SC2016
exec 3< <(inside sh -c 'echo $$; exec cubicut-server --listen 127.0.0.1:0 --health-listen 127.0.0.1:0')
read -r server <&3
read -r _ _ address <&3
read -r _ _ health <&3
inside cubicut health --server "$health"
printf 'CUBIC 3\n0 1 -3\n0 2 -1\n1 2 -1\n0 1 2 4\n' |
  inside cubicut reduce - --json --server "$address" | grep '"upper_bound":-3'
echo "image: ok"
