# shellcheck shell=bash disable=SC2034  # The variables are for the sourcing script.
# Set-up that the other scripts share; source it. It moves to the top of the repository.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

BUILD_DIR=${BUILD_DIR:-$PWD/build}
JOBS=${JOBS:-$(nproc)}
VENV=$PWD/.venv
UNPACKED=$PWD/.deps/native
LIBRARY_PACKAGES=(libdivsufsort-dev libfmt-dev libtbb-dev zlib1g-dev)
HEADER_PACKAGES=(libcli11-dev libxsimd-dev nlohmann-json3-dev)
BUILD_PACKAGES=(g++ cmake ninja-build python3 "${HEADER_PACKAGES[@]}" "${LIBRARY_PACKAGES[@]}")
BENCHMARK_PACKAGES=(libbenchmark-dev libparasail-dev libwfa2-dev)
KERNEL_TESTS=(local_tests global_tests)
# Emulation is too slow for the rest; KERNEL_TEST_FILTER='*' runs them all the same.
KERNEL_TEST_FILTER=${KERNEL_TEST_FILTER:-'*Kernel*:*InstructionSet*:*LaneWidth*'}

say() { printf '\n== [%d:%02d] %s\n' $((SECONDS / 60)) $((SECONDS % 60)) "$*" >&2; }

fail() {
  echo "$*" >&2
  exit 1
}

# private_apt DIR: sets the array apt to a command that keeps its state under DIR and needs no root.
private_apt() {
  mkdir -p "$1"/apt/{lists,archives}/partial
  apt=(apt-get -qq -o "Dir::State::Lists=$1/apt/lists" -o "Dir::Cache=$1/apt"
    -o Debug::NoLocking=true -o "APT::Sandbox::User=$(id -un)" --no-install-recommends)
}

# unpack_packages DIR ARCHITECTURE PACKAGE...: puts packages and what they need under DIR.
# It installs nothing.
unpack_packages() {
  local root=$1 architecture=$2 archive apt
  shift 2
  private_apt "$root"
  if [[ $architecture != "$(dpkg --print-architecture)" ]]; then
    touch "$root/apt/status"
    apt+=(-o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
      -o "Dir::State::status=$root/apt/status")
  fi
  # A third party's source may be down; the download below fails if that matters.
  "${apt[@]}" update || true
  "${apt[@]}" install --download-only "$@"
  for archive in "$root"/apt/archives/*.deb; do dpkg-deb --extract "$archive" "$root"; done
}

# Points the tools at packages that were unpacked instead of installed.
use_unpacked_packages() {
  [[ -d $UNPACKED/usr ]] || return 0
  local libraries link header
  libraries=usr/lib/$(g++ -print-multiarch)
  # A development package links to its run-time library, which may be the system's.
  for link in "$UNPACKED/$libraries"/*.so; do
    if [[ -L $link && ! -e $link ]]; then
      ln -sf "/$libraries/$(basename "$(readlink "$link")")" "$link"
    fi
  done
  export PATH=$UNPACKED/usr/bin:$UNPACKED/bin:$PATH
  export CMAKE_PREFIX_PATH=$UNPACKED/usr${CMAKE_PREFIX_PATH:+:$CMAKE_PREFIX_PATH}
  export CPLUS_INCLUDE_PATH=$UNPACKED/usr/include${CPLUS_INCLUDE_PATH:+:$CPLUS_INCLUDE_PATH}
  export GROFF_FONT_PATH=$UNPACKED/usr/share/groff/current/font
  export GROFF_TMAC_PATH=$UNPACKED/usr/share/groff/current/tmac
  export LD_LIBRARY_PATH=$UNPACKED/$libraries:$UNPACKED/${libraries#usr/}${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
  for header in "$UNPACKED"/usr/include/python3*/Python.h; do
    # The wheel's build reads this variable too.
    if [[ -e $header ]]; then export CMAKE_ARGS=-DPython_INCLUDE_DIR=${header%/*}; fi
  done
  # An RPATH, unlike a RUNPATH, also finds the libraries' own libraries.
  export LDFLAGS="-Wl,--disable-new-dtags,-rpath,$UNPACKED/$libraries ${LDFLAGS:-}"
}

has_package() {
  [[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$1" 2>/dev/null) == *"i "* ]] ||
    compgen -G "$UNPACKED/apt/archives/${1}_*.deb" >/dev/null
}

can_sudo() {
  command -v sudo >/dev/null && { sudo -n true 2>/dev/null || { [[ -t 0 ]] && sudo -v; }; }
}

# Installs those that are missing: as root, through sudo, or failing both into .deps/.
install_packages() {
  command -v apt-get >/dev/null || fail "This script needs Debian or Ubuntu; see docs/install.md."
  local missing=() package
  for package in "$@"; do has_package "$package" || missing+=("$package"); done
  if ((${#missing[@]} > 0)); then
    say "Installing ${missing[*]}"
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    if ((EUID == 0)) || can_sudo; then
      ((EUID == 0)) || apt=(sudo "${apt[@]}")
      "${apt[@]}" update || true
      "${apt[@]}" install --no-install-recommends "${missing[@]}" >/dev/null
    elif command -v g++ >/dev/null && command -v python3 >/dev/null; then
      unpack_packages "$UNPACKED" "$(dpkg --print-architecture)" "${missing[@]}"
    else
      fail "Without root or sudo, g++ and python3 must be installed already."
    fi
  fi
  use_unpacked_packages
}

# install_python_packages PIP_ARGUMENT...: into .venv, which goes first on the path.
install_python_packages() {
  install_packages python3 python3-pip-whl
  if [[ ! -x $VENV/bin/pip ]]; then
    # Debian's venv module cannot bring pip by itself unless root installed python3-venv.
    local pip
    pip=$(find /usr/share/python-wheels "$UNPACKED" -name 'pip-*.whl' -print -quit 2>/dev/null || true)
    /usr/bin/python3 -m venv --without-pip "$VENV"
    "$VENV/bin/python" "$pip/pip" install --quiet pip
  fi
  export PATH=$VENV/bin:$PATH
  pip install --quiet --disable-pip-version-check --no-compile "$@"
}

# truvari brings three packages to compile, which the tests do not call.
install_test_requirements() {
  CFLAGS=-O0 install_python_packages -r tests/requirements.txt
}

# configure DIR CMAKE_ARGUMENT...: with Ninja, unless DIR has another generator already.
configure() {
  # shellcheck disable=SC2086  # CMAKE_ARGS holds any number of words.
  CMAKE_GENERATOR=Ninja cmake -S . -B "$@" ${CMAKE_ARGS:-} --log-level=WARNING
}
