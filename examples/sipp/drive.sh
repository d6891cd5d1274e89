#!/usr/bin/env bash
# An imssim exec driver that makes SIPp a UE without a SIM. See README.md.
set -eu

dial() {
  local pcscf=${IMSSIM_PCSCF%%,*} address=127.0.0.1
  [[ $pcscf == \[* ]] && address=::1
  address=${SIPP_ADDRESS:-$address}
  # SIPp runs until the PSAP ends the call. What it says matters only if it fails.
  if ! said=$(sipp "$pcscf" -sf anonymous.xml -t "${SIPP_TRANSPORT:-u1}" -i "$address" -mi "$address" \
    -ci 127.0.0.1 -m 1 -nostdin -timeout 60s -timeout_error 2>&1 >/dev/null); then
    echo "$said" >&2
    exit 1
  fi
}

case ${1:?usage: drive.sh VERB [ARGUMENT]} in
  reset) ;; # nothing outlasts a call
  dial) dial ;;
  *) exit 3 ;;
esac
