# Functions that make a Debian root and run commands in it, for scripts/test-system, test-conda and test-package.
# shellcheck shell=bash

root_mounts=()      # pairs of "ro" or "rw" and a folder of this machine, which the root sees under the same path
root_environment=() # NAME=VALUE
root_folder=/       # where commands start

root_error() {
  echo "${0##*/}: $*" >&2
  exit 2
}

# open_root SUITE FOLDER MIRROR sets $root, and makes the root unless it is there. It waits for any other user of it.
# Without a folder, the root is a temporary one. Without a mirror, it is the one that this machine's apt uses.
open_root() {
  local suite=$1 mirror=$3
  root=$2
  if [[ -z "$root" ]]; then
    root=$(mktemp -d)
    chmod 755 "$root"
    trap 'rm -rf --one-file-system "$root"' EXIT
  fi
  mkdir -p "$root"
  exec {root_lock}<"$root"
  flock "$root_lock"
  if [[ -z "$(ls -A "$root")" ]]; then
    if [[ -z "$mirror" ]]; then
      # shellcheck disable=SC2016
      mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' | sed -n '\|/debian/$|p' | sed -n 1p)
      [[ -n "$mirror" ]] || root_error "this machine's apt has no mirror of Debian. Name one with --mirror."
    fi
    mmdebstrap --quiet --variant=apt "$suite" "$root" "$mirror"
    touch "$root/.optbench-root"
  fi
  [[ -f "$root/.optbench-root" ]] || root_error "$root is not empty, and no root that this script finished"
  grep -qx "VERSION_CODENAME=$suite" "$root/usr/lib/os-release" || root_error "$root holds another release than $suite"
  [[ -f "$root/etc/hosts" ]] || echo '127.0.0.1 localhost' >"$root/etc/hosts" # the browser's driver is found by name
}

# copy_checkout SOURCE JOBS puts the checkout into the root as /optbench, ready to be built and tested by so many jobs.
copy_checkout() {
  local source=$1 copy=$root/optbench variable
  # By content, so that only what differs from the last copy is compiled again.
  rsync --recursive --links --perms --checksum --delete --exclude=/.git --filter=':- .gitignore' "$source/" "$copy"
  [[ -d "$copy/.git" ]] || git init --quiet --initial-branch=main "$copy"
  git -C "$copy" fetch --quiet --update-shallow "$source" HEAD
  git -C "$copy" reset --quiet FETCH_HEAD
  root_folder=/optbench
  root_environment+=("CMAKE_BUILD_PARALLEL_LEVEL=$2" "CTEST_PARALLEL_LEVEL=$2")

  # The tests on other people's files see them, and cannot change them.
  for variable in "${!OPTBENCH_@}"; do
    if [[ "$variable" == *_DIR && -d "${!variable}" ]]; then
      root_environment+=("$variable=$(realpath -- "${!variable}")")
      root_mounts+=(ro "$(realpath -- "${!variable}")")
    fi
  done
}

# The mounts exist only in the command's own namespace, so none is left when it ends.
enter_root() {
  local root=$1 network=$2
  shift 2
  mount -t proc proc "$root/proc"
  mount --rbind /dev "$root/dev"
  mount -t sysfs -o ro sysfs "$root/sys"
  [[ "$network" == online ]] || ip link set lo up
  while [[ "$1" != -- ]]; do
    mkdir -p "$root$2"
    mount --bind -o "$1" "$2" "$root$2"
    shift 2
  done
  exec chroot "$root" "${@:2}"
}

# in_root online|offline COMMAND...   Offline, the command has only a loopback interface of its own.
in_root() {
  local network=$1 namespaces=(--mount --pid --fork --kill-child) environment=("${root_environment[@]}") variable
  shift
  [[ "$network" == online ]] || namespaces+=(--net)
  # What describes the machine goes along: the way to the packages, and OpenBLAS's choice of kernels.
  for variable in http_proxy https_proxy "${!OPENBLAS_@}"; do
    [[ -z "${!variable-}" ]] || environment+=("$variable=${!variable}")
  done
  unshare "${namespaces[@]}" bash -ec "$(declare -f enter_root); enter_root \"\$@\"" - "$root" "$network" \
    "${root_mounts[@]}" -- env -i --chdir="$root_folder" PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 \
    "${environment[@]}" "$@" {root_lock}<&-
}
