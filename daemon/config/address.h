/* Where a display or a broker is. */
#pragma once

#include "daemon/config/config.h"
#include "daemon/config/keys.h"

value_reader read_device;      /* struct link_config, but for its rate and I²C address */
value_reader read_i2c_address; /* uint8_t */
value_reader read_host;        /* char[] */
