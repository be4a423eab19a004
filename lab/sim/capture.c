#include "lab/sim/capture.h"

#include <errno.h>
#include <net/ethernet.h>
#include <netinet/ip.h>
#include <pcap/pcap.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/timer.h"
#include "lab/sim/channels.h"
#include "lab/sim/headers.h"

enum { SOURCE_PORT = 49152 };

struct sim_capture {
	const char *path;
	pcap_t *format;
	pcap_dumper_t *dumper;
	uint8_t frame[ETHER_HDR_LEN + IP_MAXPACKET];
};

struct sim_capture *sim_capture_open(const char *path, struct error *error)
{
	FILE *file = fopen(path, "wb");

	if (!file) {
		error_set(error, "cannot write %s: %s", path, strerror(errno));
		return NULL;
	}
	struct sim_capture *capture = memory_zeroed(sizeof *capture);
	capture->path = path;
	capture->format = pcap_open_dead_with_tstamp_precision(DLT_EN10MB, sizeof capture->frame,
	                                                       PCAP_TSTAMP_PRECISION_NANO);
	capture->dumper = pcap_dump_fopen(capture->format, file);
	if (!capture->dumper) /* the header only goes into a buffer, so memory has run out */
		abort();
	return capture;
}

/* RFC 1112 section 6.4. */
static struct mac group_mac(uint32_t group)
{
	return (struct mac){{1, 0, 0x5e, group >> 16 & 0x7f, group >> 8 & 0xff, group & 0xff}};
}

void sim_capture_write(struct sim_capture *capture, uint64_t time, struct mac from, struct mac to,
                       const struct datagram *datagram)
{
	const struct sim_channel *channel = &sim_channels[datagram->channel];
	struct writer writer = writer_of(capture->frame, sizeof capture->frame);
	struct sim_headers headers = {datagram->source,  datagram->destination,
	                              channel->protocol, IPTOS_PREC_INTERNETCONTROL,
	                              datagram->ttl,     SOURCE_PORT,
	                              channel->udp_port, datagram->router_alert};

	if (IN_MULTICAST(datagram->destination))
		to = group_mac(datagram->destination);
	write_bytes(&writer, &to, sizeof to);
	write_bytes(&writer, &from, sizeof from);
	write_u16(&writer, ETHERTYPE_IP);
	sim_write_headers(&writer, &headers, datagram->length);
	write_bytes(&writer, datagram->payload, datagram->length);

	struct pcap_pkthdr record = {{(time_t)(SIM_EPOCH + time / SECOND), (long)(time % SECOND)},
	                             writer.length,
	                             writer.length};
	pcap_dump((u_char *)capture->dumper, &record, capture->frame);
}

bool sim_capture_close(struct sim_capture *capture, struct error *error)
{
	if (!capture)
		return true;
	bool written =
		pcap_dump_flush(capture->dumper) == 0 && !ferror(pcap_dump_file(capture->dumper));

	if (!written)
		error_set(error, "cannot write %s: %s", capture->path, strerror(errno));
	pcap_dump_close(capture->dumper);
	pcap_close(capture->format);
	free(capture);
	return written;
}
