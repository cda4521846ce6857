#!/usr/bin/env bash
# Usage: scripts/dist.sh [FOLDER]
# Makes the sdist, and a wheel and an archive of the command that carry their own libraries, in
# FOLDER (default: dist). They run on this architecture, with C and C++ runtimes as new as these.
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

DIST=$(realpath --canonicalize-missing "${1:-dist}")
STAGE=$BUILD_DIR/dist-stage

# copy_licences FOLDER: of everything that is compiled in or bundled.
copy_licences() {
  local package root
  mkdir -p "$1"
  for package in "${LIBRARY_PACKAGES[@]}" "${HEADER_PACKAGES[@]}"; do
    root=$UNPACKED
    [[ -e $root/usr/share/doc/$package/copyright ]] || root=
    cp "$root/usr/share/doc/$package/copyright" "$1/${package%-dev}"
  done
  cp /usr/share/common-licenses/Apache-2.0 "$1"
}

# The wheel reuses the compiled code, but must not leave its settings in the build.
build_plain_wheel() (
  cp "$BUILD_DIR/CMakeCache.txt" "$STAGE"
  trap 'cp "$STAGE/CMakeCache.txt" "$BUILD_DIR" && configure "$BUILD_DIR"' EXIT
  pip wheel --quiet --no-build-isolation --no-deps --config-settings "build-dir=$BUILD_DIR" \
    --wheel-dir "$STAGE/plain" .
)

# replace_launcher WHEEL: auditwheel's finds the command only in Python's default place, and so
# not after pip install --user or --prefix.
replace_launcher() {
  wheel unpack --dest "$STAGE/final" "$1"
  install --mode 755 scripts/dist-launcher.py "$STAGE"/final/*/*.data/scripts/normalign
  wheel pack --dest-dir "$DIST" "$STAGE"/final/*
}

make_wheel() {
  local metadata
  build_plain_wheel
  wheel unpack --dest "$STAGE/unpacked" "$STAGE"/plain/*.whl
  metadata=$(echo "$STAGE"/unpacked/*/*.dist-info)
  copy_licences "$metadata/licenses/third-party"
  cp "$VENV"/lib/python*/site-packages/nanobind-*.dist-info/licenses/LICENSE \
    "$metadata/licenses/third-party/nanobind"
  wheel pack --dest-dir "$STAGE" "${metadata%/*}"
  auditwheel repair --wheel-dir "$STAGE/repaired" "$STAGE"/*.whl
  replace_launcher "$STAGE"/repaired/*.whl
}

make_archive() {
  local name root
  name=normalign-$("$BUILD_DIR/normalign" --version | cut -d ' ' -f 2)-linux-$(uname -m)
  root=$STAGE/$name
  cmake --install "$BUILD_DIR" --prefix "$root" --strip >/dev/null
  rm -r "${root:?}"/{include,lib*}
  mkdir -p "$root/lib/normalign"
  ldd "$BUILD_DIR/normalign" | awk '/lib(tbb|fmt|divsufsort|z)\.so/ { print $3 }' |
    xargs cp --target-directory "$root/lib/normalign"
  # An RPATH, unlike a RUNPATH, also serves the libraries, and LD_LIBRARY_PATH cannot override it.
  # shellcheck disable=SC2016  # The loader expands $ORIGIN.
  patchelf --force-rpath --set-rpath '$ORIGIN/../lib/normalign' "$root/bin/normalign"
  copy_licences "$root/share/doc/normalign/third-party"
  tar --create --gzip --owner 0 --group 0 --file "$DIST/$name.tar.gz" --directory "$STAGE" "$name"
}

install_packages "${BUILD_PACKAGES[@]}" python3-dev
install_python_packages -r scripts/dist-requirements.txt

say "Building"
configure "$BUILD_DIR" -DNORMALIGN_PYTHON=ON "-DPython_EXECUTABLE=$VENV/bin/python"
cmake --build "$BUILD_DIR" --parallel "$JOBS"

say "Packing"
rm -rf "$STAGE"
mkdir -p "$STAGE" "$DIST"
python -m build --quiet --sdist --no-isolation --outdir "$DIST" .
make_wheel
make_archive
ls "$DIST"
