# The image (docker build -t orbitald .), and the Home Assistant add-on that is built on it.
ARG BASE=debian:13-slim
# Only the Supervisor gives this, and so gets the add-on.
ARG BUILD_VERSION

FROM $BASE AS build
RUN apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
	gcc libc6-dev meson pkgconf libcjson-dev libmicrohttpd-dev libmosquitto-dev \
	libserialport-dev libsystemd-dev libutf8proc-dev libuv1-dev
COPY . /source
RUN meson setup /build /source --buildtype=release --prefix=/usr \
		-Dc_args='-D_FORTIFY_SOURCE=2 -fstack-protector-strong' -Dc_link_args=-Wl,-z,now \
	&& cd /build \
	&& set -- daemon/orbitald daemon/clients/orbitalctl/orbitalctl \
		daemon/clients/web/orbitald-web daemon/clients/lcdproc/orbitald-lcdproc \
	&& ninja "$@" \
	&& install -D --strip --target-directory /programs "$@"

FROM $BASE AS orbitald
RUN apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
		ca-certificates tzdata libcjson1 libmicrohttpd12t64 libmosquitto1 libserialport0 \
		libsystemd0 libutf8proc3 libuv1t64 \
	&& rm -rf /var/lib/apt/lists/* /var/cache/apt/* \
	&& groupadd --system --gid 868 orbitald \
	&& useradd --system --uid 868 --gid orbitald --groups dialout orbitald \
	&& install -d -o orbitald -g orbitald /run/orbitald /var/lib/orbitald
COPY --from=build /programs/ /usr/bin/
COPY config/orbitald.conf /etc/orbitald/
USER orbitald
VOLUME /var/lib/orbitald
# Healthy means that the daemon answers. It waits by itself for a display or broker that is away.
HEALTHCHECK --interval=30s --timeout=10s CMD ["orbitalctl", "list"]
CMD ["orbitald"]

FROM orbitald AS orbitald-addon
# The Supervisor's files are root's. The start script reads them, and then gives up root.
USER root
RUN apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
		curl jq locales \
	&& rm -rf /var/lib/apt/lists/* /var/cache/apt/*
COPY container/addon/ /usr/lib/orbitald-addon/
# A copy over Samba loses the files' modes.
RUN chmod 755 /usr/lib/orbitald-addon/*
# The Supervisor shows the add-on as starting until the first check.
HEALTHCHECK --interval=10s --timeout=10s --start-period=60s \
	CMD orbitalctl list && curl --silent --output /dev/null http://127.0.0.1:8686/
CMD ["/usr/lib/orbitald-addon/start"]

FROM orbitald${BUILD_VERSION:+-addon}
