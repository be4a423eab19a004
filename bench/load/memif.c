#include "bench/load/memif.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { PROTOCOL_VERSION = 2 << 8, RING_COOKIE = 0x3e31f20, RING_IS_POLLED = 1 };
enum { MESSAGE_BYTES = 128, ANSWER_SECONDS = 10, NO_FILE = -1 };

enum message_type {
	MESSAGE_ACK = 1,
	MESSAGE_HELLO,
	MESSAGE_INIT,
	MESSAGE_ADD_REGION,
	MESSAGE_ADD_RING,
	MESSAGE_CONNECT,
	MESSAGE_CONNECTED,
	MESSAGE_DISCONNECT,
};

/* Fields are packed, in the host's byte order. */
struct message {
	uint8_t bytes[MESSAGE_BYTES];
	size_t used;
};

#define MESSAGE_APPEND(message, type, value) message_append(message, &(type){value}, sizeof(type))

static void message_append(struct message *message, const void *field, size_t size)
{
	memcpy(message->bytes + message->used, field, size);
	message->used += size;
}

static struct message message_begin(enum message_type type)
{
	struct message message = {0};

	MESSAGE_APPEND(&message, uint16_t, type);
	return message;
}

static bool await_message(int control, enum message_type wanted, struct error *error)
{
	enum { REASON_AT = 6 };
	char bytes[MESSAGE_BYTES + 1] = {0};
	uint16_t type;

	if (recv(control, bytes, MESSAGE_BYTES, 0) != MESSAGE_BYTES)
		return fail(error, "the memif server did not answer");
	memcpy(&type, bytes, sizeof type);
	if (type == MESSAGE_DISCONNECT)
		return fail(error, "the memif server refused: %s", bytes + REASON_AT);
	return type == wanted || fail(error, "memif message %u came in place of %u", type, wanted);
}

/* Sends the message, with `file` unless that is NO_FILE, and waits for the server's answer. */
static bool exchange(int control, struct message *message, int file, enum message_type answer,
                     struct error *error)
{
	union {
		struct cmsghdr header;
		char space[CMSG_SPACE(sizeof file)];
	} rights = {.space = {0}};
	struct iovec vector = {message->bytes, MESSAGE_BYTES};
	struct msghdr envelope = {.msg_iov = &vector, .msg_iovlen = 1};

	if (file != NO_FILE) {
		rights.header.cmsg_len = CMSG_LEN(sizeof file);
		rights.header.cmsg_level = SOL_SOCKET;
		rights.header.cmsg_type = SCM_RIGHTS;
		memcpy(rights.space + CMSG_LEN(0), &file, sizeof file);
		envelope.msg_control = &rights;
		envelope.msg_controllen = sizeof rights;
	}
	if (sendmsg(control, &envelope, MSG_NOSIGNAL) < 0)
		return fail(error, "cannot write to the memif server: %s", strerror(errno));
	return await_message(control, answer, error);
}

static bool introduce(int control, const char *path, uint32_t id, struct error *error)
{
	struct sockaddr_un address = {.sun_family = AF_UNIX};
	struct timeval timeout = {.tv_sec = ANSWER_SECONDS};
	struct message message = message_begin(MESSAGE_INIT);

	snprintf(address.sun_path, sizeof address.sun_path, "%s", path);
	if (setsockopt(control, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout) < 0 ||
	    connect(control, (struct sockaddr *)&address, sizeof address) < 0)
		return fail(error, "cannot connect to %s: %s", path, strerror(errno));
	MESSAGE_APPEND(&message, uint16_t, PROTOCOL_VERSION);
	MESSAGE_APPEND(&message, uint32_t, id);
	return await_message(control, MESSAGE_HELLO, error) &&
	       exchange(control, &message, NO_FILE, MESSAGE_ACK, error);
}

static size_t ring_bytes(uint32_t slots)
{
	return sizeof(struct memif_ring) + slots * sizeof(struct memif_descriptor);
}

static size_t queue_bytes(uint32_t slots)
{
	return ring_bytes(slots) + (size_t)slots * MEMIF_BUFFER_STRIDE;
}

static struct memif_queue lay_out_queue(uint8_t *memory, size_t offset, uint32_t slots)
{
	struct memif_queue queue = {
		.ring = (struct memif_ring *)(memory + offset),
		.buffers = memory + offset + ring_bytes(slots),
		.slots = slots,
	};

	queue.ring->cookie = RING_COOKIE;
	queue.ring->flags = RING_IS_POLLED;
	for (uint32_t slot = 0; slot < slots; slot++) {
		memif_descriptor(&queue, slot)->length = MEMIF_BUFFER_BYTES;
		memif_descriptor(&queue, slot)->offset = memif_buffer(&queue, slot) - memory;
	}
	return queue;
}

static bool map_region(struct memif *memif, int file, uint32_t slots, struct error *error)
{
	size_t size = 2 * queue_bytes(slots);
	void *memory = MAP_FAILED;

	if (ftruncate(file, size) == 0 && fcntl(file, F_ADD_SEALS, F_SEAL_SHRINK) == 0)
		memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
	if (memory == MAP_FAILED)
		return fail(error, "cannot map memory for memif: %s", strerror(errno));
	memif->memory = memory;
	memif->size = size;
	memif->to_server = lay_out_queue(memory, 0, slots);
	memif->from_server = lay_out_queue(memory, queue_bytes(slots), slots);
	return true;
}

static bool share_region(struct memif *memif, uint32_t slots, struct error *error)
{
	struct message message = message_begin(MESSAGE_ADD_REGION);
	int file = memfd_create("lsr-bench", MFD_ALLOW_SEALING | MFD_CLOEXEC);

	if (file < 0)
		return fail(error, "cannot make memory for memif: %s", strerror(errno));

	bool shared = map_region(memif, file, slots, error);

	MESSAGE_APPEND(&message, uint16_t, 0); /* the region's index */
	MESSAGE_APPEND(&message, uint64_t, memif->size);
	shared = shared && exchange(memif->control, &message, file, MESSAGE_ACK, error);
	close(file);
	return shared;
}

static bool share_ring(struct memif *memif, const struct memif_queue *queue, struct error *error)
{
	struct message message = message_begin(MESSAGE_ADD_RING);
	int interrupt = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC); /* required, though both poll */

	if (interrupt < 0)
		return fail(error, "cannot make an eventfd: %s", strerror(errno));
	MESSAGE_APPEND(&message, uint16_t, queue == &memif->to_server);
	MESSAGE_APPEND(&message, uint16_t, 0); /* the ring's index */
	MESSAGE_APPEND(&message, uint16_t, 0); /* its region */
	MESSAGE_APPEND(&message, uint32_t, (uint8_t *)queue->ring - memif->memory);
	MESSAGE_APPEND(&message, uint8_t, __builtin_ctz(queue->slots));

	bool shared = exchange(memif->control, &message, interrupt, MESSAGE_ACK, error);

	close(interrupt);
	return shared;
}

static void release(struct memif *memif)
{
	close(memif->control);
	if (memif->memory)
		munmap(memif->memory, memif->size);
	*memif = (struct memif){0};
}

bool memif_connect(struct memif *memif, const char *path, uint32_t id, uint32_t slots,
                   struct error *error)
{
	struct message last = message_begin(MESSAGE_CONNECT);

	*memif = (struct memif){.control = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0)};
	if (memif->control < 0)
		return fail(error, "cannot make a socket: %s", strerror(errno));
	if (!introduce(memif->control, path, id, error) || !share_region(memif, slots, error) ||
	    !share_ring(memif, &memif->to_server, error) ||
	    !share_ring(memif, &memif->from_server, error) ||
	    !exchange(memif->control, &last, NO_FILE, MESSAGE_CONNECTED, error)) {
		release(memif);
		return false;
	}
	/* Only now, because the server zeroes the indexes as it connects. */
	atomic_store(&memif->from_server.ring->head, slots);
	return true;
}

void memif_close(struct memif *memif)
{
	if (memif->memory)
		release(memif);
}
