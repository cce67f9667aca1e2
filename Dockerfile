ARG SDK_IMAGE=mcr.microsoft.com/dotnet/sdk:10.0
ARG RUNTIME_IMAGE=mcr.microsoft.com/dotnet/aspnet:10.0

# The SDK runs on the builder's own processor and compiles for the target's, so no step needs emulation.
FROM --platform=$BUILDPLATFORM $SDK_IMAGE AS build
ARG TARGETARCH
WORKDIR /source
COPY . .
RUN dotnet publish src/StreamRecog.Cli --configuration Release --arch "$TARGETARCH" --output /app \
    --disable-build-servers -p:RunAnalyzers=false

FROM $RUNTIME_IMAGE
LABEL org.opencontainers.image.title="StreamRecog" \
      org.opencontainers.image.description="Blindly recognises, tracks and decodes the channel code and interleaver in a demodulator's bits." \
      org.opencontainers.image.licenses="MIT"
COPY --from=build /app /source/LICENSE /app/
# The diagnostics socket in /tmp is the only file that the runtime would write.
ENV PATH=/app:$PATH \
    DOTNET_EnableDiagnostics_IPC=0 \
    DOTNET_EnableDiagnostics_Debugger=0 \
    STREAMRECOG_HTTP=0.0.0.0:9464
# The base image's user "app", by number so that Kubernetes can tell that it is not root.
USER 1654:1654
EXPOSE 9464
ENTRYPOINT ["/app/streamrecog"]
CMD ["demo", "--endless"]
