# The Home Assistant add-on: see docs/container.md.
name: orbitald
version: "0.3.0"
slug: orbitald
description: Matrix Orbital and HD44780 character displays, with keypads, outputs and thermometers
arch:
  - aarch64
  - amd64
services:
  - mqtt:want
uart: true
devices:
  - /dev/i2c-1
map:
  - type: app_config
    read_only: false
ingress: true
ingress_port: 8686
panel_icon: mdi:alphabetical-variant
panel_title: Display
options:
  device: usb
  baud: "19200"
  model: auto
schema:
  # Not the type "device", which refuses usb, tcp:// and a display that is unplugged.
  device: str
  baud: match(^(auto|[0-9]+)$)
  model: str
  size: match(^[0-9]+x[0-9]+$)?
  i2c_address: match(^0x[0-9a-fA-F]{2}$)?
  backpack: str?
  # The Supervisor lets the add-on open this one input device, and no other.
  input: device(subsystem=input)?
