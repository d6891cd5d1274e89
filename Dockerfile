# `make image` compiles the static binaries into bin/image and then builds this.
FROM scratch
COPY --chown=65532:65532 bin/image/results /results
COPY bin/image/imssim bin/image/unroot /
USER 65532:65532
ENTRYPOINT ["/imssim"]
CMD ["run"]
