FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
# requirements.txt fixes the versions; as constraints, it installs none of the test tools.
RUN python -m venv /opt/afc && /opt/afc/bin/pip install --no-cache-dir --constraint requirements.txt .

FROM python:3.11-slim
RUN useradd --create-home --uid 10001 afc && install --directory --owner afc --group afc --mode 700 /data
COPY --from=build /opt/afc /opt/afc
ENV PATH=/opt/afc/bin:$PATH AFC_DATA_DIR=/data PYTHONUNBUFFERED=1
USER afc
WORKDIR /home/afc
VOLUME /data
EXPOSE 8000
CMD ["afc", "serve", "--host", "0.0.0.0"]
