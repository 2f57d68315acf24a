# shellcheck shell=bash
# Sourced by the scripts beside it, from the root of the repository.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/stepback

as_root() {
  if [ "$EUID" = 0 ]; then "$@"; else sudo "$@"; fi
}

# A fresh machine has no package lists, or stale ones.
apt_update() {
  [ -n "${apt_updated:-}" ] || as_root apt-get update -qq
  apt_updated=1
}

# usage: apt_install PACKAGE...
apt_install() {
  [ "$(dpkg-query -Wf '${db:Status-Status}\n' "$@" 2>/dev/null | grep -cx installed)" = $# ] && return
  echo "Installing $*" >&2
  apt_update
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@" >/dev/null
}

# usage: unpack_debian_rust FOLDER
# Unpacked, not installed, so that the usual toolchain stays as it is.
unpack_debian_rust() (
  apt_update
  mkdir -p "$cache"
  work=$(mktemp -d "$1.XXXXXX")
  trap 'rm -rf "$work"' EXIT
  cd "$work" || exit

  # The libraries have versions in their names, so apt is asked for them.
  {
    printf '%s\n' rustc-web rust-web-src libstd-rust-web-dev
    LC_ALL=C apt-cache depends libstd-rust-web-dev | awk '$1 == "Depends:" { print $2 }'
    apt-get install --simulate --no-install-recommends rustc-web | awk '$1 == "Inst" { print $2 }'
  } | sort -u | xargs apt-get download -qq

  # Most of the source is the compiler's, which takes long to write out.
  dpkg-deb --fsys-tarfile rust-web-src_*.deb | tar -x --wildcards './usr/src/*/library' ./usr/lib
  rm rust-web-src_*.deb
  printf '%s\n' ./*.deb | xargs -P "$(nproc)" -I {} dpkg-deb -x {} .

  # Moved last, so that an interrupted run leaves no half of a toolchain.
  mv -T usr "$1" || [ -d "$1" ]
)

# usage: use_targets TARGET...
# Lets cargo build for these. Sets `debian_rust` where it has to build the standard library too.
use_targets() {
  debian_rust=
  rustup --quiet target add "$@" && return

  echo "rustup cannot add $*: using Debian's rustc-web" >&2
  debian_rust=$cache/rustc-web
  [ -d "$debian_rust" ] || unpack_debian_rust "$debian_rust"
  export RUSTC=$debian_rust/bin/rustc
  LD_LIBRARY_PATH=$debian_rust/lib/$(gcc -print-multiarch)${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
  export LD_LIBRARY_PATH RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_unwind
  # One for each checkout: cargo goes by file times, and would take another's result for this one's.
  export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$cache/target/$(pwd -P | cksum | cut -d ' ' -f 1)}
}
