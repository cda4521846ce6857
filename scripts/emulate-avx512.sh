#!/usr/bin/env bash
# Runs the AVX-512 kernels on a CPU that has none: boots Debian's kernel in Bochs as a Skylake-X,
# runs the kernel tests there, and compares the command's output with this CPU's. It shows that the
# kernels are right, not how fast they are. It is slow, so CI leaves it out.
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

WORK=$BUILD_DIR/bochs
ROOT=$WORK/root

download_guest_system() {
  local image
  image=$(apt-cache depends linux-image-cloud-amd64 | awk '/Depends:/ { print $2 }')
  mkdir -p "$WORK/guest"
  (cd "$WORK/guest" && apt-get -qq download "$image" busybox-static &&
    for archive in *.deb; do dpkg-deb --extract "$archive" .; done)
}

make_root() {
  rm -rf "$ROOT"
  mkdir -p "$ROOT"/{bin,dev,proc,tmp}
  cp "$(find "$WORK/guest" -path '*bin/busybox')" scripts/output-checksums.sh "$ROOT/bin"
  local program
  for program in normalign "${KERNEL_TESTS[@]}"; do
    strip -o "$ROOT/bin/$program" "$BUILD_DIR/$program"
    ldd "$BUILD_DIR/$program" | grep -o '/[^ ]*' | xargs cp --parents --dereference -t "$ROOT"
  done
  python3 scripts/simulate.py pair --length 10000 --conserved 0.8 "$ROOT/pair"
  scripts/output-checksums.sh "$ROOT/pair" "$BUILD_DIR/normalign" >"$ROOT/expected"
  cat >"$ROOT/init" <<INIT
#!/bin/busybox sh
/bin/busybox --install /bin
mount -t devtmpfs dev /dev
mount -t proc proc /proc
check() {
  normalign --version | grep -F '(avx512)' || return
  output-checksums.sh /pair normalign | diff /expected - || return
  for program in ${KERNEL_TESTS[*]}; do
    \$program --gtest_color=no --gtest_filter='$KERNEL_TEST_FILTER' || return
  done
}
check && echo 'AVX-512: passed'
sleep 1
poweroff -f
INIT
  chmod +x "$ROOT/init"
}

make_disk() {
  cd "$WORK"
  (cd "$ROOT" && find . | cpio --quiet --create --format=newc) >initrd
  cp guest/boot/vmlinuz-* linux
  # Bochs 2.7 misreports the compact XSAVE layout, at which Linux would turn AVX off.
  echo "DEFAULT linux initrd=initrd console=ttyS0,115200 quiet panic=-1 mitigations=off" \
    "cryptomgr.notests clearcpuid=xsaves,xsavec,pku,ospke" >syslinux.cfg
  rm -f disk.img disk.img.lock
  mformat -C -i disk.img -t 200 -h 16 -s 63 ::
  syslinux --install disk.img
  mcopy -i disk.img linux initrd syslinux.cfg ::
}

boot() {
  cat >bochsrc <<'SETTINGS'
cpu: model=corei7_skylake_x, ips=100000000, reset_on_triple_fault=0
megs: 1024
ata0-master: type=disk, path=disk.img, mode=flat, cylinders=200, heads=16, spt=63
boot: disk
com1: enabled=1, mode=file, dev=console.log
display_library: term
sound: driver=dummy
clock: sync=none
panic: action=fatal
log: bochs.log
SETTINGS
  : >console.log
  # Debian's build starts in its debugger, draws on a pseudo-terminal that must be emptied, and
  # exits with status 1 even on a power-off.
  printf 'continue\nquit\n' |
    TERM=xterm timeout --foreground -s KILL 3600 stdbuf -oL bochs -q -f bochsrc 2>debugger.log |
    sed -un 's/^Bochs connected to screen "\(.*\)"/\1/p' | xargs -I {} cat {} &>/dev/null || true
}

install_packages "${BUILD_PACKAGES[@]}" libgtest-dev \
  bochs bochs-term bochsbios vgabios syslinux mtools cpio
configure "$BUILD_DIR" -DNORMALIGN_TESTS=ON
cmake --build "$BUILD_DIR" --parallel "$JOBS" --target normalign_command "${KERNEL_TESTS[@]}"
[[ -d $WORK/guest/boot ]] || download_guest_system
make_root
make_disk
say "Booting; the guest's console is $WORK/console.log"
boot
cat console.log
grep -q '^AVX-512: passed' console.log
