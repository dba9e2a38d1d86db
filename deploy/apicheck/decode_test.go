package apicheck

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"

	batch "k8s.io/api/batch/v1"
	core "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/validation"
	meta "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/serializer"
	"k8s.io/apimachinery/pkg/util/validation/field"
	"k8s.io/apimachinery/pkg/util/yaml"
)

// manifests are the objects of one YAML stream.
type manifests struct {
	configMaps map[string]*core.ConfigMap
	jobs       []*batch.Job
	cronJobs   []*batch.CronJob
}

// decode refuses unknown kinds, unknown or repeated fields, wrong types, and bad names and labels.
func decode(stream []byte) (*manifests, error) {
	scheme := runtime.NewScheme()
	if err := errors.Join(core.AddToScheme(scheme), batch.AddToScheme(scheme)); err != nil {
		return nil, err
	}
	decoder := serializer.NewCodecFactory(scheme, serializer.EnableStrict).UniversalDeserializer()
	documents := yaml.NewYAMLReader(bufio.NewReader(bytes.NewReader(stream)))
	m := &manifests{configMaps: map[string]*core.ConfigMap{}}
	for {
		document, err := documents.Read()
		if errors.Is(err, io.EOF) {
			return m, nil
		}
		if err != nil {
			return nil, err
		}
		object, _, err := decoder.Decode(document, nil, nil)
		if err != nil {
			return nil, err
		}
		if bad := validation.ValidateObjectMetaAccessor(object.(meta.Object), false, validation.NameIsDNSLabel, field.NewPath("metadata")); len(bad) > 0 {
			return nil, bad.ToAggregate()
		}
		switch object := object.(type) {
		case *core.ConfigMap:
			m.configMaps[object.Name] = object
		case *batch.Job:
			m.jobs = append(m.jobs, object)
		case *batch.CronJob:
			m.cronJobs = append(m.cronJobs, object)
		}
	}
}

// checkJob applies rules that the types document and only an API server enforces.
func checkJob(t *testing.T, spec batch.JobSpec) {
	t.Helper()
	pod := spec.Template.Spec
	if pod.RestartPolicy != core.RestartPolicyNever {
		t.Errorf("a pod failure policy needs restartPolicy Never, not %q", pod.RestartPolicy)
	}
	actions := []batch.PodFailurePolicyAction{batch.PodFailurePolicyActionIgnore, batch.PodFailurePolicyActionFailJob}
	if spec.BackoffLimitPerIndex != nil {
		actions = append(actions, batch.PodFailurePolicyActionFailIndex)
	}
	for _, rule := range spec.PodFailurePolicy.Rules {
		if rule.OnExitCodes != nil && slices.Contains(rule.OnExitCodes.Values, 1) {
			t.Error("status 1, as from a dead node's lock, is final")
		}
		if !slices.Contains(actions, rule.Action) {
			t.Errorf("the action %q is not among %q", rule.Action, actions)
		}
		if codes := rule.OnExitCodes; codes != nil && (codes.Operator != batch.PodFailurePolicyOnExitCodesOpIn || !slices.IsSorted(codes.Values)) {
			t.Errorf("bad exit codes %v", codes)
		}
	}
	if pod.Containers[0].ImagePullPolicy != core.PullIfNotPresent {
		t.Error("an image that is tagged latest would be pulled even where the node has it")
	}
	for _, mount := range pod.Containers[0].VolumeMounts {
		if !slices.ContainsFunc(pod.Volumes, func(v core.Volume) bool { return v.Name == mount.Name }) {
			t.Errorf("no volume %q to mount", mount.Name)
		}
	}
}

func TestAMisspeltFieldIsRefused(t *testing.T) {
	const job = "apiVersion: batch/v1\nkind: Job\nmetadata: {name: a}\nspec: "
	if _, err := decode([]byte(job + "{completions: 2}")); err != nil {
		t.Fatal(err)
	}
	if _, err := decode([]byte(job + "{completion: 2}")); err == nil {
		t.Error("the decoder is not strict")
	}
}
