#include "ctrl/switchlet/service.h"

#include "ctrl/forwarding/entries.h"
#include "ctrl/switchlet/divider.h"

bool service_check(const struct service *service, struct error *error)
{
	return service->bandwidth || !service->burst ||
	       fail(error, "burst needs bandwidth; give that too");
}

bool service_plan(const struct layout *layout, const struct service *service, struct plan *plan,
                  struct error *error)
{
	plan->switchlet = divider_find(layout, service->switchlet.text, error);
	if (!plan->switchlet)
		return false;
	plan->action.switchlet = plan->switchlet->number;
	plan->action.in_ports = plan->switchlet->number ? plan->switchlet->ports : ALL_PORTS;
	plan->action.guarantee =
		(struct guarantee){.rate = service->bandwidth, .burst = service->burst};
	return true;
}
