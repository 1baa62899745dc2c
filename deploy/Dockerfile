# From the project's root:  docker build -f deploy/Dockerfile -t pickwise:1.1.0 .
FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml requirements.lock README.md LICENSE ./
COPY pickwise pickwise
COPY compile_jobs compile_jobs
COPY server server
COPY static static
COPY examples examples
RUN python -m venv /opt/pickwise \
    && /opt/pickwise/bin/pip install --no-cache-dir --constraint requirements.lock ".[cluster]"

FROM python:3.11-slim
# tini reaps the processes that a killed compile leaves to process 1.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends tini \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --no-log-init --uid 10001 --create-home pickwise \
    && install -d -o pickwise /data
COPY --from=build /opt/pickwise /opt/pickwise
ENV PATH=/opt/pickwise/bin:$PATH \
    NUMBA_CACHE_DIR=/home/pickwise/kernels \
    PICKWISE_DATA_DIR=/data \
    PICKWISE_HOST=0.0.0.0
USER 10001
WORKDIR /home/pickwise
# Compile the kernels now. A container on another kind of processor does it again, once.
RUN ["python", "-m", "pickwise.warm_up"]
EXPOSE 8000
ENTRYPOINT ["tini", "--", "pickwise"]
CMD ["serve"]
