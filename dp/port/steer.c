#include "dp/port/steer.h"

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <linux/if_link.h>
#include <unistd.h>

#define PROGRAM_NAME "lsrd_steer"

enum { OWNER_ATTEMPTS = 40, OWNER_PAUSE_MICROSECONDS = 25000 };

static const _Alignas(8) uint8_t steer_object[] = {
#include "steer_object.h"
};

/* The name of the program on the interface; empty if there is none. */
static struct short_text attached_program(int index)
{
	LIBBPF_OPTS(bpf_xdp_query_opts, query);
	struct bpf_prog_info details = {0};
	uint32_t length = sizeof details;

	bpf_xdp_query(index, 0, &query);
	uint32_t id = query.drv_prog_id ?: query.skb_prog_id ?: query.hw_prog_id;
	if (!id)
		return (struct short_text){0};
	int program = bpf_prog_get_fd_by_id(id);
	if (program >= 0) {
		bpf_obj_get_info_by_fd(program, &details, &length);
		close(program);
	}
	return details.name[0] ? short_text("%s", details.name) : short_text("number %u", id);
}

static bool wait_until_free(int index, const char *name, struct error *error)
{
	/* Our own program outlives a killed lsrd by a moment. */
	for (int attempt = 0; attempt < OWNER_ATTEMPTS; attempt++) {
		struct short_text program = attached_program(index);
		if (!program.text[0])
			return true;
		if (strcmp(program.text, PROGRAM_NAME) != 0)
			return fail(
				error,
				"%s has another's XDP program (%s); remove it with 'ip link set "
				"%s xdp off', or use type af_packet",
				name, program.text, name);
		usleep(OWNER_PAUSE_MICROSECONDS);
	}
	return fail(error, "another lsrd is using %s; stop it, or name another device", name);
}

static int link_program(int program, int index, uint32_t mode)
{
	LIBBPF_OPTS(bpf_link_create_opts, options, .flags = mode);

	return bpf_link_create(program, index, BPF_XDP, &options);
}

bool steering_attach(struct steering *steering, const struct interface *interface, const char *name,
                     struct error *error)
{
	if (!wait_until_free(interface->index, name, error))
		return false;
	libbpf_set_print(NULL);
	steering->link = -1;
	steering->object = bpf_object__open_mem(steer_object, sizeof steer_object, NULL);
	if (!steering->object || bpf_object__load(steering->object) < 0)
		return fail(error,
		            "cannot load the XDP program: %s; run as root, or use type af_packet",
		            strerror(errno));

	steering_update(steering);
	int program =
		bpf_program__fd(bpf_object__find_program_by_name(steering->object, PROGRAM_NAME));
	steering->link = link_program(program, interface->index, XDP_FLAGS_DRV_MODE);
	if (steering->link < 0) /* the driver lacks XDP, or refuses it at this MTU */
		steering->link = link_program(program, interface->index, XDP_FLAGS_SKB_MODE);
	return steering->link >= 0 || fail(error, "cannot attach XDP to %s: %s; use type af_packet",
	                                   name, strerror(errno));
}

void steering_detach(struct steering *steering)
{
	if (steering->object && steering->link >= 0)
		close(steering->link);
	bpf_object__close(steering->object);
}

bool steering_add_socket(const struct steering *steering, unsigned queue, int socket)
{
	int map = bpf_object__find_map_fd_by_name(steering->object, "sockets");

	return bpf_map_update_elem(map, &queue, &socket, BPF_ANY) == 0;
}

void steering_update(const struct steering *steering)
{
	uint32_t only = 0;

	bpf_map_update_elem(bpf_object__find_map_fd_by_name(steering->object, "rules"), &only,
	                    &steering->rules, BPF_ANY);
}
