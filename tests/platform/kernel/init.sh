#!/bin/sh
# The guest's first process. It runs its arguments as the leader of a new session.
export PATH=/bin:/usr/bin HOME=/tmp NO_COLOR=1 DENO_NO_UPDATE_CHECK=1 TERM=linux
export TERMIOS_ROOT=/project TERMIOS_DEADLINE=90000
mkdir -p /dev /proc /sys /tmp
mount -t devtmpfs none /dev && mount -t proc none /proc && mount -t sysfs none /sys
mkdir /dev/pts && mount -t devpts none /dev/pts
exec </dev/null >/dev/ttyS0 2>&1
/bin/stty -F /dev/ttyS0 -onlcr
for module in /modules/*; do insmod "$module"; done
for _ in $(seq 600); do [ -e /dev/ttyUSB0 ] && [ -e /dev/ttyACM0 ] && break; sleep 0.1; done
cd /project && setsid "$@" 2>&1 | cat
# This waits for the output to be sent.
/bin/stty -F /dev/ttyS0 onlcr
reboot -f
