#!/bin/bash
# Uses Cubicut from outside its checkout. Each way works in a temporary folder.
#
#   check.sh install BUILD   `cmake --install`, then the programs and find_package
#   check.sh deb BUILD       the same from the unpacked .deb
#   check.sh core            builds and installs the engine alone, then find_package
#   check.sh clone           ./run in a clone of the last commit
#   check.sh fetch           FetchContent of the last commit
set -euo pipefail
here=$(dirname "$(readlink -f "$0")")
root=$(readlink -f "$here/../..")
way=${1:?name a way: install, deb, core, clone or fetch}
build=$(readlink -f "${2:-$root/build}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# expect TEXT COMMAND...
expect() {
  local output
  output=$("${@:2}")
  [[ $output == *"$1"* ]] || { echo "${*:2} printed no '$1': $output" && exit 1; }
}

check_command() {
  printf 'CUBIC 3\n0 1 -3\n0 2 -1\n1 2 -1\n0 1 2 4\n' >small.ccc
  expect '"upper_bound":-3' "$1" reduce small.ccc --json
}

check_outside_project() {
  cmake -S "$here" -B outside -G Ninja "$@" >/dev/null
  cmake --build outside -j "$(nproc)"
  expect -3 outside/use_core
  expect -7 outside/use_client
  outside/use_release_0_1
  outside/use_release_0_2
  outside/use_release_0_3
}

check_core_alone() {
  cmake -S "$here/core" -B from-source -G Ninja -DCUBICUT_SOURCE="$root" >/dev/null
  cmake -S "$here/core" -B from-prefix -G Ninja -DCMAKE_PREFIX_PATH="$1" >/dev/null
  cmake --build from-prefix
  expect -3 from-prefix/use_core
}

check_prefix() {
  check_command "$1/bin/cubicut"
  expect cubicut-server "$1/bin/cubicut-server" --version
  expect cubicut-check "$1/bin/cubicut-check" --version
  expect ExecStart cat "$1/lib/systemd/system/cubicut-server.service"
  check_outside_project -DCMAKE_PREFIX_PATH="$1"
  check_core_alone "$1"
}

case $way in
  install)
    cmake --install "$build" --prefix prefix >/dev/null
    check_prefix "$scratch/prefix"
    ;;
  deb)
    cpack --config "$build/CPackConfig.cmake" -B . >/dev/null
    expect libgrpc dpkg-deb --field cubicut_*.deb Depends
    dpkg-deb --extract cubicut_*.deb unpacked
    check_prefix "$scratch/unpacked/usr"
    ;;
  core)
    cmake -S "$root" -B engine -G Ninja -DCUBICUT_SERVICE=OFF -DCUBICUT_TESTS=OFF >/dev/null
    cmake --build engine -j "$(nproc)"
    cmake --install engine --prefix prefix >/dev/null
    check_core_alone "$scratch/prefix"
    ;;
  clone)
    git clone --quiet "file://$root" clone
    check_command clone/run
    ;;
  fetch)
    check_outside_project -DCUBICUT_GIT_URL="file://$root" \
      -DCUBICUT_GIT_TAG="$(git -C "$root" rev-parse HEAD)"
    ;;
  *) echo "unknown way: $way" && exit 2 ;;
esac
echo "$way: ok"
