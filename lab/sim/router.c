#include "lab/sim/router.h"

#include <netinet/in.h>
#include <sys/param.h>

#include "base/memory.h"
#include "ctrl/api/session.h"
#include "lab/plan/router.h"

static void on_alarm(struct timer *timer)
{
	struct host *router = CONTAINER_OF(timer, struct host, alarm);

	if (router->node->trace.session)
		node_tick(router->node);
	node_run_timers(router->node);
	sim_router_set_alarm(router);
}

/* Links change only when the simulator says so, which leaves a trace as the only need for ticks. */
void sim_router_set_alarm(struct host *router)
{
	const struct node *node = router->node;
	uint64_t now = host_now(router), due = timers_next(&node->timers);

	if (node->trace.session)
		due = MIN(due, now + 100 * MILLISECOND);
	if (due == NEVER) {
		timer_stop(&router->alarm);
		return;
	}
	due = MAX(due, now) - SIM_UPTIME;
	if (!timer_is_running(&router->alarm) || router->alarm.due != due)
		timer_start(&router->sim->events, &router->alarm, due, on_alarm);
}

bool sim_router_start(struct host *router, struct error *error)
{
	if (router->node)
		return true;
	router->node = node_create();
	if (!node_load(router->node, router->config, NULL, error) ||
	    !node_start(router->node, &router->dataplane, router, error)) {
		sim_router_stop(router, false);
		return false;
	}
	sim_router_set_alarm(router);
	return true;
}

void sim_router_stop(struct host *router, bool cleanly)
{
	if (!router->node)
		return;
	if (cleanly)
		node_farewell(router->node);
	if (router->session)
		session_close(router->session);
	node_destroy(router->node);
	sim_tables_clear(&router->dataplane.tables);
	timer_stop(&router->alarm);
	router->node = NULL;
	router->session = NULL;
	router->events = NULL;
}

bool sim_router_open(struct sim *sim, const struct lab_node *plan, struct error *error)
{
	struct host *router = sim_router_of(sim, plan);
	struct lab_config config;

	router->sim = sim;
	router->plan = plan;
	router->random = sim_random_stream(sim->settings.seed,
	                                   SIM_STREAM_FIRST_ROUTER + (router - sim->routers));
	if (!lab_router_config(sim->topology, plan, &config, error))
		return false;
	router->config = memory_string(config.text);
	bool started = sim_router_start(router, error);
	if (!started) {
		error->line = lab_config_origin(&config, error->line, plan->line);
		error_prefix(error, "%s: ", plan->name);
	}
	lab_config_free(&config);
	return started;
}

void sim_router_close(struct host *router)
{
	sim_router_stop(router, false);
	free(router->config);
}

void sim_router_poll(struct host *router)
{
	if (!router->node)
		return;
	node_tick(router->node);
	sim_router_set_alarm(router);
}

bool sim_router_receive(struct sim *sim, const struct lab_end *end, struct datagram *datagram)
{
	struct host *router = sim_router_of(sim, end->node);
	struct sim_port *port = sim_port_at(sim, end);
	uint32_t group = IN_MULTICAST(datagram->destination) ? datagram->destination : 0;

	if (!port || port->role.shut_down || !sim_port_listener(port, datagram->channel, group))
		return false;
	port->counters.rx_packets++;
	port->counters.rx_bytes += datagram->length;
	datagram->port = port - router->dataplane.ports;
	node_receive(router->node, datagram);
	sim_router_set_alarm(router);
	return true;
}
