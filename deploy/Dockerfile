# From the repository's root:  docker build -f deploy/Dockerfile -t aggregate .
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -o /aggregate ./cmd/aggregate

# The pods that `aggregate submit --to kubernetes` describes need sh and gunzip.
FROM alpine:3
COPY --from=build /aggregate /usr/local/bin/aggregate
COPY deploy/nightly.sh /usr/local/bin/aggregate-nightly
USER 65532:65532
WORKDIR /data
ENTRYPOINT ["aggregate"]
