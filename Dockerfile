# A slim image with both programs. BASE may be any image of Debian 12.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
COPY scripts/setup scripts/
RUN scripts/setup build
COPY . .
RUN cmake -S . -B build -G Ninja -DFAIRWAY_BUILD_TESTS=OFF \
 && cmake --build build --parallel "$(nproc)" --target fairway-server fairway \
 && strip build/bin/*
# The packages of the libraries that the programs link.
RUN objdump --private-headers build/bin/* | awk '$1 == "NEEDED" { print "*/" $2 }' | sort -u \
  | xargs dpkg-query --search | cut -d: -f1 | sort -u >build/packages

FROM ${BASE}
COPY --from=build /src/build/packages /tmp/packages
RUN apt-get -qq update \
 && DEBIAN_FRONTEND=noninteractive xargs apt-get -qq install --no-install-recommends \
      ca-certificates </tmp/packages >/dev/null \
 && rm -rf /var/lib/apt/lists/* /var/cache/apt/* /tmp/packages \
 && useradd --uid 10001 --create-home --home-dir /var/lib/fairway --skel /dev/null fairway
COPY --from=build /src/build/bin/ /usr/local/bin/

USER 10001:10001
WORKDIR /var/lib/fairway
VOLUME /var/lib/fairway
# With these addresses the server starts only if it is given credentials or --allow-anonymous.
ENV FAIRWAY_LISTEN=0.0.0.0:50051 FAIRWAY_HTTP=0.0.0.0:8080 FAIRWAY_STORE=/var/lib/fairway/state.db
EXPOSE 50051 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=10s CMD ["fairway-server", "--probe"]
ENTRYPOINT ["fairway-server"]
