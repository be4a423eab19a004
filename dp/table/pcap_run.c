#include "dp/table/pcap_run.h"

#include <pcap/pcap.h>

uint32_t pcap_run(const void *instructions, const uint8_t *packet, uint32_t length)
{
	return bpf_filter(instructions, packet, length, length);
}
