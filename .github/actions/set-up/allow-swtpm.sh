#!/usr/bin/env bash
# Ubuntu's AppArmor profile lets swtpm talk over a Unix socket only to libvirt. Ours talks to socat, over a socket pair.
set -euo pipefail

profile=/etc/apparmor.d/usr.bin.swtpm
[[ -f $profile ]] && aa-enabled --quiet || exit 0
echo 'unix type=dgram addr=none,
unix type=stream addr=none,' >>/etc/apparmor.d/local/usr.bin.swtpm
apparmor_parser --replace "$profile"
