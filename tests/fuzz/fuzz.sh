#!/bin/bash
# Usage: fuzz.sh FUZZER SEED-FOLDER [LIBFUZZER-OPTION...]
# Runs a fuzzer on a scratch copy of its seeds. An input that fails is saved beside the fuzzer.
# A seed file named *.lines has a seed on each line, *.hex likewise in hexadecimal with comments,
# and *.dict is a dictionary. Any other file is one seed.
set -euo pipefail

fuzzer=$1 seeds=$2
shift 2
corpus=$(mktemp -d)
trap 'rm -rf "$corpus"' EXIT
options=(-artifact_prefix="$fuzzer-" -max_len=4096 -timeout=60 -verbosity=0 -print_final_stats=1)
# Leaks are still found at exit; looking after each run would take most of the time.
options+=(-detect_leaks=0)
count=0

for file in "$seeds"/*; do
	case $file in
	*.dict) options+=(-dict="$file") ;;
	*.lines)
		while IFS= read -r line; do
			printf %s "$line" >"$corpus/$count"
			count=$((count + 1))
		done <"$file"
		;;
	*.hex)
		while IFS= read -r line; do
			printf %b "$line" >"$corpus/$count"
			count=$((count + 1))
		done < <(sed 's/#.*//; s/ //g; /^$/d; s/../\\x&/g' "$file")
		;;
	*) cp "$file" "$corpus" ;;
	esac
done
"$fuzzer" "${options[@]}" "$@" "$corpus"
