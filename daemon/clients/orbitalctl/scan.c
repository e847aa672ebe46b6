#include "daemon/clients/orbitalctl/runners.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libserialport.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/link/i2c_dev.h"
#include "lib/base/alloc.h"
#include "lib/protocol/model.h"

#define BY_ID "/dev/serial/by-id"
#define BOARD_COMPATIBLE "/sys/firmware/devicetree/base/compatible"
#define PI_5_HEADER "/dev/ttyAMA0"
#define PI_5_PINS "the serial pins (8 and 10) of the Raspberry Pi 5's header"

enum { MAX_I2C_BUSES = 256 };

/* Identities that displays share with other things. */
static const struct lookalike {
	uint16_t vendor, product;
	const char *description;
	const char *model; /* for a display that cannot identify itself, or NULL */
} lookalikes[] = {
	{ 0x0403, 0x6001, "an FTDI adapter", NULL },
	{ 0x239A, 0x0001, "Adafruit's backpack, or a bootloader", "Adafruit" },
};

struct port {
	const char *path, *usb_id, *serial, *description;
	const char *display;        /* "yes", "maybe" or "unknown" */
	const char *device, *model; /* for the configuration */
	uint8_t i2c_address;        /* or 0 */
};

static void add_port(cJSON *ports, const struct port *port)
{
	cJSON *object = json_append_object(ports);

	json_put_string(object, "path", port->path);
	json_put_string(object, "usb_id", port->usb_id);
	json_put_string(object, "serial", port->serial);
	json_put_string(object, "description", port->description);
	json_put_string(object, "display", port->display);
	json_put_string(object, "device", port->device);
	json_put_string(object, "model", port->model);
	json_put_number(object, "i2c_address", port->i2c_address != 0, port->i2c_address);
}

static bool is_same_file(const char *one, const char *other)
{
	struct stat a, b;

	return stat(one, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
	       a.st_ino == b.st_ino;
}

/* The port's name in BY_ID, which survives replugging, or else `path`. To be freed. */
static char *stable_name(const char *path)
{
	char *name = NULL;
	DIR *links = opendir(BY_ID);

	for (const struct dirent *entry; links && !name && (entry = readdir(links));) {
		char *link = xasprintf(BY_ID "/%s", entry->d_name);

		if (is_same_file(link, path))
			name = xstrdup(link);
		free(link);
	}
	if (links)
		closedir(links);
	return name ? name : xstrdup(path);
}

/* A device chooses its own serial number, and only a plain one is fit to paste into a file. */
static char *usb_name(const char *serial)
{
	static const char plain[] =
		"0123456789-_ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

	if (!serial || serial[0] == '\0' || serial[strspn(serial, plain)] != '\0')
		return xstrdup("usb");
	return xasprintf("usb:%s", serial);
}

static void add_serial_port(cJSON *ports, const struct sp_port *found)
{
	struct port port = { .path = sp_get_port_name(found),
			     .description = "a serial port",
			     .display = "unknown" };
	int vendor, product;
	char *device = NULL;
	char id[16];

	if (sp_get_port_usb_vid_pid(found, &vendor, &product) == SP_OK) {
		snprintf(id, sizeof(id), "%04x:%04x", (uint16_t)vendor, (uint16_t)product);
		port.usb_id = id;
		port.serial = sp_get_port_usb_serial(found);
		if (sp_get_port_usb_product(found))
			port.description = sp_get_port_usb_product(found);
		for (size_t i = 0; i < ARRAY_SIZE(lookalikes); i++) {
			if (vendor == lookalikes[i].vendor && product == lookalikes[i].product) {
				port.display = "maybe";
				port.description = lookalikes[i].description;
				port.model = lookalikes[i].model;
			}
		}
		if (usb_id_is_display((uint16_t)vendor, (uint16_t)product)) {
			port.display = "yes";
			device = usb_name(port.serial);
		}
	}
	if (!device)
		device = stable_name(port.path);
	port.device = device;
	add_port(ports, &port);
	free(device);
}

static void add_if_present(cJSON *ports, const char *path, const char *description)
{
	if (access(path, F_OK) == 0)
		add_port(ports, &(struct port){ .path = path,
						.description = description,
						.display = "unknown",
						.device = path });
}

/* Reads one byte at each address that a backpack can have. Nothing is written. */
static void add_backpacks(cJSON *ports, const char *path)
{
	const int fd = open(path, O_RDWR | O_CLOEXEC);
	char description[32], device[48];
	struct port port = {
		.path = path, .description = description, .display = "maybe", .device = device
	};
	uint8_t byte;

	if (fd < 0)
		return;
	snprintf(device, sizeof(device), "hd44780:%s", path);
	for (uint8_t address = 0x20; address <= 0x3F;
	     address = address == 0x27 ? 0x38 : address + 1) {
		if (i2c_dev_is_claimed(fd, address))
			continue;
		if (i2c_dev_transfer(fd, address, NULL, 0, &byte)) {
			snprintf(description, sizeof(description), "a chip at 0x%02X", address);
			port.i2c_address = address;
			add_port(ports, &port);
		} else if (!i2c_dev_is_nak(errno)) {
			break;
		}
	}
	close(fd);
}

/* Adds the event devices, but for mice, that have a name in `folder` and are not listed yet. */
static void add_inputs(cJSON *inputs, const char *folder)
{
	DIR *links = opendir(folder);

	for (const struct dirent *entry; links && (entry = readdir(links));) {
		char *path = xasprintf("%s/%s", folder, entry->d_name);
		bool is_wanted = strstr(path, "-event") && !strstr(path, "-event-mouse");

		json_for_each (other, inputs)
			is_wanted &= !is_same_file(path, other->valuestring);
		if (is_wanted)
			json_append_string(inputs, path);
		free(path);
	}
	if (links)
		closedir(links);
}

/* The Raspberry Pi 5, 500 and Compute Module 5 have the BCM2712. */
static bool is_pi_5(void)
{
	static const char soc[] = "brcm,bcm2712";
	FILE *file = fopen(BOARD_COMPATIBLE, "re");
	char names[256];

	if (!file)
		return false;

	const size_t size = fread(names, 1, sizeof(names), file);

	fclose(file);
	return memmem(names, size, soc, strlen(soc)) != NULL;
}

static void remove_port(cJSON *ports, const char *path)
{
	for (cJSON *port = ports->child; port; port = port->next) {
		if (strcmp(json_get_string(port, "path", ""), path) == 0) {
			cJSON_Delete(cJSON_DetachItemViaPointer(ports, port));
			return;
		}
	}
}

/*
 * On a Pi 5, /dev/serial0 can be the debug connector. The header's port goes first, as the default.
 */
static void add_pi_ports(cJSON *ports)
{
	if (!is_pi_5()) {
		add_if_present(ports, "/dev/serial0", "the Raspberry Pi's serial pins");
		return;
	}
	remove_port(ports, PI_5_HEADER);
	add_port(ports, &(struct port){ .path = PI_5_HEADER,
					.description = access(PI_5_HEADER, F_OK) == 0 ? PI_5_PINS
										      : PI_5_PINS
							       ", once config.txt has "
							       "dtparam=uart0=on",
					.display = "unknown",
					.device = PI_5_HEADER });
	cJSON_InsertItemInArray(ports, 0,
				cJSON_DetachItemFromArray(ports, cJSON_GetArraySize(ports) - 1));
	add_if_present(ports, "/dev/serial0",
		       is_same_file("/dev/serial0", PI_5_HEADER)
			       ? "another name for " PI_5_HEADER
			       : "the Raspberry Pi 5's debug connector, not the header");
}

static bool is_ambiguous(const cJSON *ports, const cJSON *port)
{
	const char *device = json_get_string(port, "device", "");

	json_for_each (other, ports) {
		const char *others = json_get_string(other, "device", "");

		if (other != port && strncmp(device, "usb", 3) == 0 &&
		    strncmp(others, "usb", 3) == 0 &&
		    (strcasecmp(device, others) == 0 || device[3] == '\0'))
			return true;
	}
	return false;
}

/* Displays whose serial numbers are missing or equal are named by their paths. */
static void disambiguate(cJSON *ports)
{
	cJSON *before = cJSON_Duplicate(ports, true);
	cJSON *port = ports->child;

	json_for_each (old, before) {
		if (is_ambiguous(before, old)) {
			char *name = stable_name(json_get_string(port, "path", ""));

			json_replace(port, "device", cJSON_CreateString(name));
			free(name);
		}
		port = port->next;
	}
	cJSON_Delete(before);
}

/* {"ports": [the members of struct port], "inputs": [paths]} */
static cJSON *scan_ports(void)
{
	cJSON *result = cJSON_CreateObject();
	cJSON *ports = json_ensure_list(result, "ports");
	struct sp_port **found;

	if (sp_list_ports(&found) == SP_OK) {
		for (size_t i = 0; found[i]; i++)
			add_serial_port(ports, found[i]);
		sp_free_port_list(found);
		disambiguate(ports);
	}
	add_pi_ports(ports);
	for (int32_t bus = 0; bus < MAX_I2C_BUSES; bus++) {
		char path[32];

		snprintf(path, sizeof(path), "/dev/i2c-%d", bus);
		if (access(path, R_OK | W_OK) == 0) {
			add_if_present(ports, path, "an I²C bus");
			add_backpacks(ports, path);
		} else {
			add_if_present(ports, path, "an I²C bus; scan it with sudo");
		}
	}
	add_inputs(json_ensure_list(result, "inputs"), "/dev/input/by-id");
	add_inputs(json_ensure_list(result, "inputs"), "/dev/input/by-path");
	return result;
}

static bool is_rated(const cJSON *port, const char *rating)
{
	return strcmp(json_get_string(port, "display", ""), rating) == 0;
}

static void print_port(struct buffer *out, const cJSON *port)
{
	output_add(out, "%-14s %-9s  %s", json_get_string(port, "path", ""),
		   json_get_string(port, "usb_id", "-"), json_get_string(port, "description", ""));
	if (is_rated(port, "yes"))
		output_add(out, ": a Matrix Orbital display");
	else if (is_rated(port, "maybe"))
		output_add(out, ": may be a display");
	buffer_add_string(out, "\n");
}

static void print_sections(struct buffer *out, const cJSON *ports, const char *rating,
			   size_t *count)
{
	json_for_each (port, ports) {
		const cJSON *address = json_get(port, "i2c_address");

		if (!is_rated(port, rating))
			continue;
		buffer_add_string(out, *count == 0 ? "\nFor orbitald.conf:\n\n" : "\n");
		if (!is_rated(port, "yes"))
			output_line(out, "; Only if %s is a display:",
				    json_get_string(port, "path", ""));
		output_line(out, "[display lcd%zu]", ++*count);
		output_line(out, "device = %s", json_get_string(port, "device", ""));
		if (json_get_string(port, "model", NULL))
			output_line(out, "model = %s", json_get_string(port, "model", ""));
		if (cJSON_IsNumber(address)) {
			output_line(out, "i2c_address = 0x%02X", (unsigned int)address->valueint);
			output_line(out, "size = 16x2 ; or what it has, such as 20x4");
		}
	}
}

static void scan_print(struct buffer *out, const cJSON *result)
{
	const cJSON *ports = json_get(result, "ports");
	size_t count = 0;

	json_for_each (input, json_get(result, "inputs"))
		output_line(out, "%s  an input device, for `input`", input->valuestring);
	if (!json_first(ports)) {
		output_line(out,
			    "There are no serial ports or I²C buses. Is the display plugged in?");
		return;
	}
	json_for_each (port, ports)
		print_port(out, port);
	print_sections(out, ports, "yes", &count);
	print_sections(out, ports, "maybe", &count);
	if (count > 0)
		return;
	buffer_add_string(out, "\nNone says that it is a display. If you have wired one to a port, "
			       "name that in orbitald.conf:\n\n[display lcd1]\n");
	output_line(out, "device = %s", json_get_string(ports->child, "device", ""));
}

enum exit_status scan_run(UNUSED struct connection *connection, const struct command_line *line)
{
	struct buffer out = { 0 };
	cJSON *ports = scan_ports();

	(command_line_has(line, "json") ? output_add_json : scan_print)(&out, ports);
	cJSON_Delete(ports);
	return output_finish(&out);
}
