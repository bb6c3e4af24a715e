# From the top of the repository: docker build -f docker/Dockerfile -t cubicut .
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
COPY run .
RUN ./run --install build
COPY . .
RUN cmake -S . -B build -G Ninja -DCUBICUT_TESTS=OFF \
    && cmake --build build -j "$(nproc)" \
    && cmake --install build --component programs --prefix /out --strip
# The Debian packages of the libraries that the programs load.
RUN ldd /out/bin/* | awk '$3 ~ /^\// { sub(".*/", "*/", $3); print $3 }' | sort -u \
    | xargs dpkg-query --search | cut -d: -f1 | sort -u > /packages

FROM ${BASE}
COPY --from=build /packages /tmp/packages
RUN apt-get update \
    && xargs apt-get install -y --no-install-recommends < /tmp/packages \
    && apt-get clean \
    && rm -rf /var/lib/apt/lists/* /tmp/packages
COPY --from=build /out/bin/ /usr/local/bin/
USER 65532:65532

# This is beyond loopback, so the server starts only with TLS and authentication, or with the
# flags that waive them. The health port needs neither, whatever the main port demands.
ENV CUBICUT_LISTEN=0.0.0.0:50051 \
    CUBICUT_HEALTH_LISTEN=127.0.0.1:50052
EXPOSE 50051
HEALTHCHECK --interval=10s --timeout=5s --start-period=5s \
    CMD ["cubicut", "health", "--server", "127.0.0.1:50052"]
ENTRYPOINT ["cubicut-server"]
