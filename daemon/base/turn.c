#include "daemon/base/turn.h"

#include "daemon/base/clock.h"
#include "lib/base/macros.h"

#define BUDGET MSEC(5)

static void renew(uv_prepare_t *renewal)
{
	container_of(renewal, struct turn, renewal)->began = USEC_NEVER;
}

void turn_init(struct turn *turn, uv_loop_t *loop)
{
	turn->began = USEC_NEVER;
	uv_prepare_init(loop, &turn->renewal);
	uv_prepare_start(&turn->renewal, renew);
	uv_unref((uv_handle_t *)&turn->renewal);
}

void turn_finish(struct turn *turn)
{
	uv_close((uv_handle_t *)&turn->renewal, NULL);
}

/*
 * It counts processor time, so that being preempted does not split a short batch over two frames.
 * That clock takes a system call, and so is read only once the other has run out.
 */
bool turn_has_budget(struct turn *turn)
{
	if (turn->began == USEC_NEVER) {
		turn->began = clock_now();
		turn->began_on_cpu = clock_read(CLOCK_THREAD_CPUTIME_ID);
	}
	return clock_now() - turn->began < BUDGET ||
	       clock_read(CLOCK_THREAD_CPUTIME_ID) - turn->began_on_cpu < BUDGET;
}
