/* The methods that show a menu or ask a question. They reply when it has closed. */

#include <stdlib.h>
#include <string.h>

#include "daemon/api/call.h"
#include "daemon/api/menu_items.h"
#include "daemon/base/clock.h"
#include "daemon/menu/menus.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

/* A client's dialog, and the call that waits for its end. */
struct request {
	struct dialog dialog;
	struct call *call;
	struct waiter *waiter;
	bool is_private;
};

static const char *const reasons[] = {
	[MENU_CHOSEN] = "chosen",
	[MENU_CANCELLED] = "cancelled",
	[MENU_TIMED_OUT] = "timeout",
	[MENU_CLOSED] = "closed",
};

static struct request *request_of(struct dialog *dialog)
{
	return container_of(dialog, struct request, dialog);
}

static void reply(struct request *request)
{
	struct waiter *waiter = request->waiter;

	menu_finish(&request->dialog.menu);
	free(request);
	waiter->done(waiter, &(struct answer){ 0 });
}

static void end_question(struct dialog *dialog, enum menu_end end)
{
	struct request *request = request_of(dialog);
	cJSON *result = request->call->result;

	if (end == MENU_CHOSEN && dialog->menu.root->kind == KIND_ACTION) {
		json_put_string(result, "answer",
				(const char[]){ (char)('A' + dialog->last_key), '\0' });
	} else if (end == MENU_CHOSEN) {
		cJSON_AddItemToObject(result, "answer", dialog_describe_value(dialog->menu.root));
	} else {
		cJSON_AddNullToObject(result, "answer");
		json_put_string(result, "reason", reasons[end]);
	}
	reply(request);
}

static void end_menu(struct dialog *dialog, enum menu_end end)
{
	struct request *request = request_of(dialog);

	json_put_string(request->call->result, "reason", reasons[end]);
	reply(request);
}

/* Takes `members` over. */
static void emit(const struct request *request, cJSON *members)
{
	const struct dialog *dialog = &request->dialog;

	if (dialog->tag[0] != '\0')
		json_put_string(members, "tag", dialog->tag);
	dialogs_emit(dialog->queue, request->is_private ? dialog->owner : NO_OWNER, members);
}

static void report_menu(struct dialog *dialog, const struct menu_result *result)
{
	const struct request *request = request_of(dialog);
	const struct item *item = result->chosen;

	if (item) {
		cJSON *choice = cJSON_CreateObject();

		dialog_describe_choice(request->call->result, item);
		dialog_describe_choice(choice, item);
		if (request->is_private && item->kind == KIND_CHOICE)
			cJSON_AddNumberToObject(choice, "index", (double)item->number);
		if (request->is_private && result->step != 0)
			cJSON_AddNumberToObject(choice, "step", result->step);
		emit(request, choice);
	}
	if (result->entered && request->is_private) {
		cJSON *move = cJSON_CreateObject();

		json_put_string(move, "entered", dialog->menu.open->id);
		emit(request, move);
	}
}

static const struct dialog_ops question_ops = { .ended = end_question };
static const struct dialog_ops menu_ops = { .report = report_menu, .ended = end_menu };

static bool read_timeout(struct call *call, usec_t *timeout)
{
	const bool is_endless = json_get_number(call->params, "timeout", 1) == 0;

	*timeout = params_time(call->params, "timeout", 0);
	if (!params_get(call->params, "timeout"))
		*timeout = SECONDS(30);
	if (is_endless)
		return call_needs_socket(call, "a timeout of 0", "give a number of seconds");
	return *timeout > 0 ||
	       fail(&call->fault, FAULT_INVALID,
		    "timeout must be a number of seconds up to a year, or 0 for none");
}

static bool check_target(struct call *call, struct item *root)
{
	const char *at = json_get_string(call->params, "at", TARGET_TOP);

	return strcmp(at, TARGET_TOP) == 0 || item_find(root, at) ||
	       fail(&call->fault, FAULT_NOT_FOUND, "there is no item \"%.40s\"", at);
}

/* What is typed into a masked item must not be broadcast as an event. */
static bool check_secrets(struct call *call, const struct item *root, bool is_private)
{
	for (const struct item *item = root->first; item && !is_private; item = item_walk(item))
		if (item->masked)
			return fail(&call->fault, FAULT_INVALID,
				    "the item \"%.40s\" is masked, so the menu must be private",
				    item->id);
	return !root->masked || !call->caller->shared_replies ||
	       fail(&call->fault, FAULT_DENIED,
		    "others can read this reply, so a code needs an MQTT 5 response topic, or call/ask");
}

/* Takes `root` over, which is NULL if it was refused. */
static bool open_dialog(struct call *call, struct item *root, const struct dialog_ops *ops)
{
	const char *tag = json_get_string(call->params, "tag", "");
	const char *at = json_get_string(call->params, "at", NULL);
	const bool is_private = json_get_bool(call->params, "private", false);
	const usec_t now = clock_now();
	struct dialog_queue *queue = NULL;
	usec_t timeout = 0;

	if (root && strlen(tag) >= TAG_SIZE)
		fault_set(&call->fault, FAULT_LIMIT, "a tag is limited to %d bytes", TAG_SIZE - 1);
	else if (root && read_timeout(call, &timeout) && check_target(call, root) &&
		 check_secrets(call, root, is_private))
		queue = menus_admit(call->api->menus, call->display, root, &call->fault);
	if (!queue) {
		item_destroy(root);
		return false;
	}

	struct request *request = xnew(struct request);

	*request = (struct request){ .dialog = { .ops = ops, .owner = call->caller->owner },
				     .call = call,
				     .waiter = call_wait(call, NULL),
				     .is_private = is_private };
	WORD_COPY(request->dialog.tag, tag);
	menu_init(&request->dialog.menu, root, timeout, now);
	menu_go_to(&request->dialog.menu, at, now);
	dialogs_add(queue, &request->dialog);
	return true;
}

static const struct param ask_params[] = {
	{ "text", PARAM_TEXT, .required = true, .help = "The question." },
	{ "type", PARAM_CHOICE, .choices = question_type_names,
	  .help = "What to ask for; by default `choice` with `options`, and else `confirm`." },
	ITEM_VALUE_PARAMS,
	{ "value", PARAM_ANY, .help = "The answer to begin with." },
	{ "timeout", PARAM_NUMBER, .format = "duration", .preset = "30",
	  .help = "Gives up after this long without a key; 0 for never, on the socket only." },
	{ "tag", PARAM_STRING, .help = "A name for `close_menu`." },
	{ .help = "Asks a [question](keypad.md#questions) on the display, and replies with the "
		  "answer.",
	  .members = TABLE({ "answer", PARAM_ANY, .help = "Null if there is none." },
			   { "reason", PARAM_STRING, .occasional = true,
			     .help = "Why there is none: `cancelled`, `timeout` or `closed`." }) },
};

static bool run_ask(struct call *call)
{
	return open_dialog(call,
			   menu_items_read_question(call->params, call->caller->lenient,
						    &call->fault),
			   &question_ops);
}

static const struct param menu_result[] = {
	{ "id", PARAM_STRING, .nullable = true, .help = "Of the item that was chosen last." },
	{ "value", PARAM_ANY, .help = "Its value." },
	{ "reason", PARAM_STRING, .help = "`chosen`, `cancelled`, `timeout` or `closed`." },
	{ 0 },
};

static const struct param menu_params[] = {
	{ "title", PARAM_TEXT, .help = "The menu's title." },
	{ "items", PARAM_LIST, .members = item_params, .required = true,
	  .help = "Its tree of items." },
	{ "timeout", PARAM_NUMBER, .format = "duration", .preset = "30",
	  .help = "Gives up after this long without a key; 0 for never, on the socket only." },
	{ "tag", PARAM_STRING, .help = "A name for `close_menu`." },
	{ "at", PARAM_STRING, .help = "The id of the item to begin at." },
	{ "private", PARAM_BOOL, .preset = "no",
	  .help = "Its events go to this client alone. Socket only." },
	{ .help = "Shows a [menu](keypad.md#menus-from-programs), and replies when it closes.",
	  .members = menu_result },
};

static bool run_menu(struct call *call)
{
	if (json_get_bool(call->params, "private", false) &&
	    !call_needs_socket(call, "a private menu", "use ask for a code"))
		return false;
	cJSON_AddNullToObject(call->result, "id");
	cJSON_AddNullToObject(call->result, "value");
	return open_dialog(call,
			   menu_items_read(call->params, "", call->caller->lenient, &call->fault),
			   &menu_ops);
}

/* The first dialog with the call's tag, unless it is another client's private menu; or NULL. */
static struct dialog *find_tagged(const struct call *call)
{
	const struct dialog_queue *queue = menus_queue(call->api->menus, call->display);
	const char *tag = json_get_string(call->params, "tag", "");

	if (!queue || tag[0] == '\0')
		return NULL;
	list_for_each (struct dialog, dialog, &queue->dialogs, link)
		if (strcmp(dialog->tag, tag) == 0 && dialog->end == MENU_OPEN &&
		    (!request_of(dialog)->is_private || dialog->owner == call->caller->owner))
			return dialog;
	return NULL;
}

static const struct param update_menu_params[] = {
	{ "tag", PARAM_STRING, .required = true, .help = "The tag that it was opened with." },
	{ "title", PARAM_TEXT, .help = "Its new title." },
	{ "items", PARAM_LIST, .members = item_params, .help = "Its new tree of items." },
	{ "at", PARAM_STRING, .help = "The id of the item to go to." },
	{ .help = "Changes a menu that is open, and keeps the user's place." },
};

static bool run_update_menu(struct call *call)
{
	struct dialog *dialog = find_tagged(call);
	const usec_t now = clock_now();

	if (!dialog || dialog->ops != &menu_ops)
		return fail(&call->fault, FAULT_NOT_FOUND, "no menu with that tag is open");

	struct menu *menu = &dialog->menu;
	const bool has_items = params_get(call->params, "items") != NULL;
	struct item *root = menu_items_read(call->params, menu->root->label, call->caller->lenient,
					    &call->fault);
	struct menu_result result = { 0 };

	if (!root || !check_target(call, has_items ? root : menu->root) ||
	    !check_secrets(call, root, request_of(dialog)->is_private)) {
		item_destroy(root);
		return false;
	}
	if (has_items) {
		result = menu_replace(menu, root, now);
	} else {
		free(menu->root->label);
		menu->root->label = xstrdup(root->label);
		item_destroy(root);
	}
	result.entered |= menu_go_to(menu, json_get_string(call->params, "at", NULL), now).entered;
	dialog_apply(dialog, result);
	return true;
}

static const struct param close_menu_params[] = {
	{ "tag", PARAM_STRING, .required = true, .help = "The tag that it was opened with." },
	{ .help = "Ends a menu or a question.",
	  .members = TABLE({ "closed", PARAM_BOOL, .help = "False if there was none." }) },
};

static bool run_close_menu(struct call *call)
{
	struct dialog *dialog = find_tagged(call);

	cJSON_AddBoolToObject(call->result, "closed", dialog != NULL);
	if (dialog)
		dialog_close(dialog);
	return true;
}

const struct method menu_methods[] = {
	{ "ask", run_ask, ask_params, 0 },
	{ "menu", run_menu, menu_params, 0 },
	{ "update_menu", run_update_menu, update_menu_params, 0 },
	{ "close_menu", run_close_menu, close_menu_params, 0 },
	{ 0 },
};
