#!/bin/bash
# A tour of demo.lab, which checks each result. `./run demo` builds the programs and runs this.
# LSRD_BUILD names another build folder, and LSR_DEMO_NAME another name for the lab.
set -euo pipefail
export LC_ALL=C

here=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
lsr_lab=("${LSRD_BUILD:-$(dirname "$here")/build}/lsr-lab")
[[ -z ${LSR_DEMO_NAME-} ]] || lsr_lab+=(--name "$LSR_DEMO_NAME")
readonly seconds=3 offered=60 payload=1400
readonly frame=$((payload + 8 + 20 + 4 + 14)) # with UDP, IP, a label and Ethernet
ours=false interrupted=false output='' at_p2='' at_p3=

lab() {
	"${lsr_lab[@]}" "$@"
}

say() {
	printf '\n== %s\n' "$*"
}

failed() {
	printf '\nDEMO FAILED: %s\n' "$*" >&2
	exit 1
}

# Shows a command of lsr-lab and what it prints, and keeps that in $output.
show() {
	local status=0
	echo "\$ lsr-lab $*"
	output=$(lab "$@" 2>&1) || status=$?
	echo "$output"
	((status == 0)) || failed "that command ended with status $status"
}

expect() {
	grep -Eq "$1" <<<"$output" || failed "$2"
}

clean_up() {
	trap '' INT TERM HUP PIPE
	if $ours; then
		lab down
		say "The lab is down."
	fi
}

start() {
	say "Starting h1 - p1 - p2 - p3 - h2: three lsrd routers on AF_XDP, and two Linux hosts."
	# A signal waits until it is known whether there is a lab of ours to remove.
	trap 'interrupted=true' INT TERM HUP
	trap clean_up EXIT
	if lab up "$here/demo.lab" >/dev/null; then
		ours=true
	fi
	trap 'exit 130' INT TERM HUP
	! $interrupted || exit 130
	$ours || failed "the lab did not start"
	show status
}

show_lsps() {
	say "p1 has computed its paths, and signalled them with RSVP-TE."
	show ctl p1 show lsps
	[[ $(grep -cw up <<<"$output") == 3 ]] || failed "not all of p1's three LSPs are up"
}

# Sets $at_p2 and $at_p3 to the labels that those routers gave an LSP of p1's.
read_labels() {
	local row pattern='"labels": *\[([0-9]+), *([0-9]+)\]'
	row=$(lab ctl p1 -j show lsps "$1") || true
	[[ $row =~ $pattern ]] || failed "p1 does not show the labels of LSP $1"
	at_p2=${BASH_REMATCH[1]} at_p3=${BASH_REMATCH[2]}
}

show_ping() {
	say "h1 pings h2. p1 pushes a label, p2 swaps it and p3 pops it."
	show exec h1 ping -c 3 -i 0.2 -w 10 h2
	expect ' 0% packet loss' "pings were lost"
}

show_traceroute() {
	say "Each router reports the label that it received."
	show exec h1 traceroute -e -q 1 -N 1 -m 8 h2
	read_labels to-h2
	expect "^ 2 +p2 .*MPLS:L=$at_p2," "p2 did not report label $at_p2"
	expect "^ 3 +p3 .*MPLS:L=$at_p3," "p3 did not report label $at_p3"
	expect '^ 4 +h2 ' "h2 is not the fourth hop"
}

# Starts an iperf3 server on one of h2's addresses; `down` ends it.
serve() {
	lab exec h2 iperf3 --server --daemon --bind "$1"
	for _ in {1..100}; do
		[[ -z $(lab exec h2 ss -Hltn src "$1") ]] || return 0
		sleep 0.05
	done
	failed "iperf3 did not start on $1"
}

show_tcp() {
	say "TCP over the same path, as fast as this machine can run it all."
	serve h2
	show exec h1 iperf3 -c h2 -t $seconds -i 0 -f m --connect-timeout 5000
	expect ' [1-9][0-9.]* Mbits/sec +receiver' "TCP carried less than 1 Mbit/s"
}

# Floods a tenant's address, and prints the rate of the frames that arrived in Mbit/s.
flood() {
	lab exec h1 iperf3 -c "h2-$1" -u -b ${offered}M -l $payload -t $seconds \
		--connect-timeout 5000 |
		awk -v bits=$((frame * 8)) -v seconds=$seconds '/receiver/ {
			split($(NF - 2), lost_of_sent, "/")
			printf "%.1f\n", (lost_of_sent[2] - lost_of_sent[1]) * bits / seconds / 1e6
		}'
}

# The margin below is for a busy machine; the one above, for the bucket's 300 ms of burst.
judge_rate() {
	printf '%-7s limit %2d Mbit/s, offered %d, delivered %s\n' "$1:" "$2" $offered "${3:-nothing}"
	awk -v limit="$2" -v rate="${3:-0}" \
		'BEGIN { exit !(rate >= limit * 0.8 && rate <= limit * 1.1) }' ||
		failed "switchlet $1 was not held to $2 Mbit/s"
}

show_switchlets() {
	local gold silver gold_flood
	say "Two tenants send $offered Mbit/s of UDP at once. Each gets what its LSP reserved."
	serve h2-gold
	serve h2-silver
	exec {gold_flood}< <(flood gold)
	silver=$(flood silver) || true
	read -r -u "$gold_flood" gold || true
	judge_rate gold 40 "$gold"
	judge_rate silver 10 "$silver"
	echo "These rates include the first burst: a full bucket lets 300 ms' worth through at once."
	show ctl p1 show switchlets
}

show_labels() {
	say "p2's label table has counted it all."
	show ctl p2 show labels
	read_labels gold
	expect "^ *$at_p2 +$at_p3 .* gold " "p2 does not show the swap of $at_p2 for $at_p3"
}

keep() {
	local typed="${SUDO_USER:+sudo }${lsr_lab[*]#"$PWD/"}"
	ours=false
	say "The lab is still up. Try:"
	cat <<END
  $typed ctl p2               # the vty; ? lists the commands
  $typed exec h1 bash         # a shell on a host
  $typed capture p1 p2        # the frames on a link
  $typed cut p1 p2            # and mend
  $typed map > lab.svg
  $typed down
END
}

start
show_lsps
show_ping
show_traceroute
show_tcp
show_switchlets
show_labels
[[ ${1-} != --keep ]] || keep
