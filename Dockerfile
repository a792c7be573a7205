# A slim image with the server, the command and the ROS 2 bridge. BASE may be any image of Debian 12.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
COPY scripts/setup scripts/
RUN scripts/setup build ros2
COPY . .
RUN cmake --preset default -G Ninja -DFAIRWAY_BUILD_TESTS=OFF \
 && cmake --build build --parallel "$(nproc)" --target fairway-server fairway fairway-ros2 \
 && cpack --config build/CPackConfig.cmake -D "CPACK_COMPONENTS_ALL=runtime;ros2"

FROM ${BASE}
COPY --from=build /src/build/packages/*.deb /tmp/
RUN apt-get -qq update \
 && DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends \
      ca-certificates /tmp/*.deb >/dev/null \
 && rm -rf /var/lib/apt/lists/* /var/cache/apt/* /tmp/*.deb \
 && useradd --uid 10001 --create-home --home-dir /var/lib/fairway --skel /dev/null fairway

USER 10001:10001
WORKDIR /var/lib/fairway
VOLUME /var/lib/fairway
# With these addresses the server starts only if it is given credentials or --allow-anonymous.
ENV FAIRWAY_LISTEN=0.0.0.0:50051 FAIRWAY_HTTP=0.0.0.0:8080 FAIRWAY_STORE=/var/lib/fairway/state.db
EXPOSE 50051 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=10s CMD ["fairway-server", "--probe"]
ENTRYPOINT ["fairway-server"]
