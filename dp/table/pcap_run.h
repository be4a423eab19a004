/* libpcap's interpreter, behind a wall: its header and Linux's both define struct bpf_insn. */
#pragma once

#include <stdint.h>

uint32_t pcap_run(const void *instructions, const uint8_t *packet, uint32_t length);
