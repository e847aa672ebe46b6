# A USB display in a container: docker compose -f container/compose.yaml up --detach
name: orbitald

services:
  orbitald:
    build: ..
    # The MQTT topics are below orbital/HOSTNAME, and Docker's own host name changes.
    hostname: orbitald
    restart: unless-stopped
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    # A "devices" entry is lost when the display is replugged. So the container sees the machine's
    # /dev, and this rule lets it open USB serial ports, and no other hardware.
    device_cgroup_rules: ["c 188:* rw"]
    volumes:
      - /dev:/dev:ro
      - /etc/localtime:/etc/localtime:ro
      - /etc/orbitald:/etc/orbitald:ro
      - state:/var/lib/orbitald

volumes:
  state:
