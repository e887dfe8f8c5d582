# For amd64 and arm64. The bus libraries need a compiler, which stays in the first stage.
FROM python:3.13-bookworm AS build
WORKDIR /src
COPY pyproject.toml constraints.txt README.md ./
COPY effects effects
COPY gateway gateway
COPY hardware hardware
COPY mappings mappings
RUN python3 -m venv /opt/pixelgate
RUN /opt/pixelgate/bin/pip install --no-cache-dir --constraint constraints.txt '.[pi]'

FROM python:3.13-slim-bookworm
COPY --from=build /opt/pixelgate /opt/pixelgate
RUN useradd --system --uid 900 pixelgate && install -d -o pixelgate /var/lib/pixelgate
ENV PATH=/opt/pixelgate/bin:$PATH STATE_DIRECTORY=/var/lib/pixelgate
USER pixelgate
VOLUME /var/lib/pixelgate
ENTRYPOINT ["pixelgate"]
CMD ["run"]
