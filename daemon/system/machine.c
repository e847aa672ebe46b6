#include "daemon/system/machine.h"

#include <ifaddrs.h>
#include <inttypes.h>
#include <limits.h>
#include <net/if.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include "daemon/base/clock.h"
#include "daemon/base/files.h"
#include "lib/base/words.h"

/* file_read() stops a little after this, and keeps what it has. /proc/stat can be very long. */
enum { HEAD_SIZE = 1024 };

bool machine_add_host(struct buffer *out)
{
	char name[HOST_NAME_MAX + 1] = "";

	if (gethostname(name, sizeof(name) - 1) != 0)
		return false;
	buffer_add(out, name, strcspn(name, "."));
	return true;
}

/* Higher is likelier to be reachable from other machines; 0 for an address that is not. */
static int32_t rank(const struct ifaddrs *interface, const char *address, const char *wanted)
{
	static const char *const bridges[] = { "docker", "br-", "veth", "virbr", "hassio" };

	if (*wanted != '\0' && strcmp(interface->ifa_name, wanted) != 0)
		return 0;
	if (*wanted != '\0' && interface->ifa_addr->sa_family == AF_INET)
		return 4;
	if ((interface->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) != IFF_RUNNING ||
	    strncmp(address, "fe80:", strlen("fe80:")) == 0)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(bridges); i++)
		if (strncmp(interface->ifa_name, bridges[i], strlen(bridges[i])) == 0)
			return 1;
	if (interface->ifa_addr->sa_family == AF_INET6)
		return 2;
	return interface->ifa_flags & IFF_POINTOPOINT ? 3 : 4;
}

bool machine_add_address(struct buffer *out, const char *interface)
{
	char best[INET6_ADDRSTRLEN] = "";
	int32_t best_rank = 0;
	struct ifaddrs *interfaces;

	if (getifaddrs(&interfaces) != 0)
		return false;
	for (const struct ifaddrs *at = interfaces; at; at = at->ifa_next) {
		const sa_family_t family = at->ifa_addr ? at->ifa_addr->sa_family : AF_UNSPEC;
		const socklen_t size = family == AF_INET ? sizeof(struct sockaddr_in)
							 : sizeof(struct sockaddr_in6);
		char address[INET6_ADDRSTRLEN];

		if ((family == AF_INET || family == AF_INET6) &&
		    getnameinfo(at->ifa_addr, size, address, sizeof(address), NULL, 0,
				NI_NUMERICHOST) == 0 &&
		    rank(at, address, interface) > best_rank) {
			best_rank = rank(at, address, interface);
			WORD_COPY(best, address);
		}
	}
	freeifaddrs(interfaces);
	buffer_add_string(out, best);
	return best_rank > 0;
}

usec_t machine_add_uptime(struct buffer *out)
{
	const usec_t uptime = clock_read(CLOCK_BOOTTIME);
	const int64_t minutes = uptime / MINUTES(1);
	const int64_t hours = minutes / 60;

	if (hours >= 24)
		buffer_printf(out, "%" PRId64 "d ", hours / 24);
	buffer_printf(out, "%02" PRId64 ":%02" PRId64, hours % 24, minutes % 60);
	return MINUTES(minutes + 1) - uptime;
}

bool machine_load(double *load)
{
	struct sysinfo info;

	if (sysinfo(&info) != 0)
		return false;
	*load = (double)info.loads[0] / (1 << SI_LOAD_SHIFT);
	return true;
}

bool machine_cpu_celsius(double *celsius)
{
	char line[32];
	double thousandths;

	if (!file_read_line("/sys/class/thermal/thermal_zone0/temp", line, sizeof(line)) ||
	    !word_to_number(line, &thousandths))
		return false;
	*celsius = thousandths / 1000;
	return true;
}

bool machine_cpu(struct share *busy)
{
	enum { IDLE = 3, IO_WAIT = 4, COLUMNS = 8 }; /* the guests' columns repeat the first two */
	struct buffer text = { 0 };

	*busy = (struct share){ 0 };
	file_read("/proc/stat", HEAD_SIZE, &text);

	char *at = text.data ? strchr(text.data, ' ') : NULL;

	for (size_t column = 0; at && column < COLUMNS; column++) {
		const double ticks = strtod(at, &at);

		busy->whole += ticks;
		busy->part += column == IDLE || column == IO_WAIT ? 0 : ticks;
	}
	buffer_finish(&text);
	return busy->whole > 0;
}

bool machine_memory(struct share *used)
{
	struct buffer text = { 0 };

	file_read("/proc/meminfo", HEAD_SIZE, &text);

	const char *total = strstr(buffer_string(&text), "MemTotal:");
	const char *available = strstr(buffer_string(&text), "MemAvailable:");
	const bool found = total && available;

	if (found) {
		used->whole = strtod(strchr(total, ':') + 1, NULL);
		used->part = used->whole - strtod(strchr(available, ':') + 1, NULL);
	}
	buffer_finish(&text);
	return found && used->whole > 0;
}

bool machine_traffic(const char *interface, const char *direction, struct share *bytes)
{
	char path[PATH_MAX];
	char line[32];

	snprintf(path, sizeof(path), "/sys/class/net/%s/statistics/%s_bytes", interface, direction);
	bytes->whole = usec_to_seconds(clock_read(CLOCK_BOOTTIME));
	return file_read_line(path, line, sizeof(line)) && word_to_number(line, &bytes->part);
}

bool machine_disk(const char *path, struct share *used)
{
	struct statvfs disk;

	if (statvfs(path, &disk) != 0)
		return false;
	used->part = (double)(disk.f_blocks - disk.f_bfree);
	used->whole = used->part + (double)disk.f_bavail;
	return true;
}
