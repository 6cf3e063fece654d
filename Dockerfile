FROM debian:12-slim AS build
WORKDIR /source
COPY scripts/setup scripts/setup
RUN scripts/setup build package
COPY . .
RUN scripts/package

FROM debian:12-slim
COPY --from=build /source/build/hydrant_*.deb /tmp/
# curl is for the health checks.
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive \
       apt-get install --yes --no-install-recommends /tmp/hydrant_*.deb ca-certificates curl \
    && rm -rf /tmp/*.deb /var/lib/apt/lists/*
USER hydrant
WORKDIR /usr/share/hydrant
EXPOSE 8080 8081
ENTRYPOINT ["hydrant"]
CMD ["--help"]
