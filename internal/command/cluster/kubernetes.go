package cluster

import (
	"bytes"
	"compress/gzip"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/text"
)

const (
	// pieceSize keeps a ConfigMap under its limit of 1 MiB, also once it is in base64.
	pieceSize = 750_000
	// mostPieces bounds what one submission asks the cluster's database to hold.
	mostPieces = 40
)

// Kubernetes says where on a cluster a plan runs.
type Kubernetes struct {
	Image string // has aggregate, sh and gunzip
	Claim string // a PersistentVolumeClaim that every pod can write
}

// resources is what the template of the manifests is filled from.
type resources struct {
	Kubernetes
	Name, Role               string
	Shards, Workers          int
	Restarts                 int
	ShardScript, MergeScript string
	Pieces                   []piece
}

// piece is a ConfigMap's worth of the compressed job.
type piece struct{ Number, Base64 string }

// Pod returns the resources as the pod with a role sees them.
func (r resources) Pod(role string) resources {
	r.Role = role
	return r
}

// Manifests returns an Indexed Job for the shards, a Job for their merge, and
// ConfigMaps that hold the job. The plan's Out is relative to the volume.
func (k Kubernetes) Manifests(p Plan) (string, error) {
	if err := k.check(p.Out); err != nil {
		return "", err
	}
	pieces, err := pack(p.Job)
	if err != nil {
		return "", err
	}
	// Each submission has its own name, so that it never sees the marks of an earlier one.
	name := p.label() + "-" + strings.ToLower(rand.Text()[:6])
	p.Out = "./" + path.Clean(filepath.ToSlash(p.Out))
	r := resources{Kubernetes: k, Name: name, Shards: p.Shards, Workers: p.Workers, Restarts: restarts, Pieces: pieces}
	r.ShardScript, r.MergeScript = p.scripts("pod", script{Ended: "./" + path.Join(path.Dir(p.Out), "."+name)})
	return render("kubernetes.yaml", r), nil
}

func (k Kubernetes) check(out string) error {
	var found problem.List
	if !filepath.IsLocal(out) || filepath.Clean(out) == "." || !utf8.ValidString(out) {
		found = append(found, problem.Usage("--out %q: on Kubernetes it is a folder inside the volume, such as runs/insurer/latest", out))
	}
	if !regexp.MustCompile(`^[a-zA-Z0-9][\w.:/@-]*$`).MatchString(k.Image) {
		found = append(found, problem.Usage("--image %q: want an image's name, such as risk/aggregate:1.0", k.Image))
	}
	if !regexp.MustCompile(`^[a-z0-9]([a-z0-9.-]{0,251}[a-z0-9])?$`).MatchString(k.Claim) {
		found = append(found, problem.Usage("--claim %q: want a PersistentVolumeClaim's name: lower-case letters, digits, - and .", k.Claim))
	}
	return found.Err()
}

// pack compresses a job and cuts it into pieces whose numbers sort in order.
func pack(job []byte) ([]piece, error) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write(job)
	if err := errors.Join(err, w.Close()); err != nil {
		return nil, err
	}
	if packed.Len() > mostPieces*pieceSize {
		return nil, problem.Usage("the job takes %s compressed, and at most %s fit in the manifests: put it on the volume and run `aggregate run --shard` there",
			text.Bytes(packed.Len()), text.Bytes(mostPieces*pieceSize))
	}
	var pieces []piece
	for part := range slices.Chunk(packed.Bytes(), pieceSize) {
		pieces = append(pieces, piece{fmt.Sprintf("%02d", len(pieces)), base64.StdEncoding.EncodeToString(part)})
	}
	return pieces, nil
}
