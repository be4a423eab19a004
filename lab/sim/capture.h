/* Control packets as Ethernet frames in a pcap file. */
#pragma once

#include "ctrl/host.h"

/* The calendar's time at the start of every run: 2020-01-01. */
enum { SIM_EPOCH = 1577836800 };

struct sim_capture;

struct sim_capture *sim_capture_open(const char *path, struct error *error);

/* `to` is not used for a multicast. */
void sim_capture_write(struct sim_capture *capture, uint64_t time, struct mac from, struct mac to,
                       const struct datagram *datagram);

/* False if any of it could not be written. Takes NULL. */
bool sim_capture_close(struct sim_capture *capture, struct error *error);
