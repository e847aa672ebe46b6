/* A page's lifetime on a machine that boots in the past, and has its clock set afterwards. */
#include "daemon/state/snapshot.h"
#include "tests/unit/content.h"

#define SAVED_AT SECONDS(1700000000)
#define NOW SECONDS(50)

static void the_time_that_the_machine_was_off_counts_once_it_is_known(void)
{
	static const char entry[] = "{\"saved_at\": 1700000000, \"boot\": \"another\","
				    "\"pages\": [{\"page\": \"p\", \"lifetime\": 900}]}";
	struct snapshot snapshot;
	struct page_list list;
	struct fault fault;

	CHECK(snapshot_read(&snapshot, json_parse(entry, strlen(entry), &fault),
			    (struct moment){ NOW, SAVED_AT - MINUTES(300) }, &fault));
	page_list_init(&list, SMALL);

	struct page *restored = page_list_ensure(&list, "p", &fault);
	struct page *fresh = page_list_ensure(&list, "q", &fault);

	restored->options = snapshot.content->pages[0].content.options;
	fresh->options.expires_at = NOW + SECONDS(10);
	CHECK(page_list_follow_wall(&list, NOW, SAVED_AT - MINUTES(300)));
	CHECK_INT(restored->options.expires_at, NOW + SECONDS(900));
	page_list_follow_wall(&list, NOW, SAVED_AT + SECONDS(600));
	CHECK_INT(restored->options.expires_at, NOW + SECONDS(300));
	CHECK_INT(fresh->options.expires_at, NOW + SECONDS(10));
	page_list_finish(&list);
	snapshot_finish(&snapshot);
}

int main(void)
{
	RUN(the_time_that_the_machine_was_off_counts_once_it_is_known);
}
