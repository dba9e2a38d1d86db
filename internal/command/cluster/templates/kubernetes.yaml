# Start:    kubectl create -f FILE
# Results:  kubectl logs -f job/{{.Name}}-merge
# Clean up: kubectl delete -f FILE
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{.Name}}-scripts
  labels: {app.kubernetes.io/name: aggregate, app.kubernetes.io/instance: {{.Name}}}
immutable: true
data:
  shard.sh: {{yaml 4 .ShardScript}}
  merge.sh: {{yaml 4 .MergeScript}}
---
apiVersion: batch/v1
kind: Job
metadata:
  name: {{.Name}}-shards
  labels: {app.kubernetes.io/name: aggregate, app.kubernetes.io/instance: {{.Name}}}
spec:
  completionMode: Indexed
  completions: {{.Shards}}
  parallelism: {{.Shards}}
  backoffLimitPerIndex: {{.Restarts}}
  podFailurePolicy:
    rules:
      - {action: Ignore, onPodConditions: [{type: DisruptionTarget, status: "True"}]}
      # Status 1, as from a dead node's lock, is worth another try.
      - {action: FailIndex, onExitCodes: {operator: In, values: [2, 3]}}
{{template "pod" .Pod "shard"}}
---
apiVersion: batch/v1
kind: Job
metadata:
  name: {{.Name}}-merge
  labels: {app.kubernetes.io/name: aggregate, app.kubernetes.io/instance: {{.Name}}}
spec:
  backoffLimit: {{.Restarts}}
  podFailurePolicy:
    rules:
      - {action: Ignore, onPodConditions: [{type: DisruptionTarget, status: "True"}]}
      - {action: FailJob, onExitCodes: {operator: In, values: [2, 3]}}
{{template "pod" .Pod "merge"}}
{{- range .Pieces}}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{$.Name}}-job-{{.Number}}
  labels: {app.kubernetes.io/name: aggregate, app.kubernetes.io/instance: {{$.Name}}}
immutable: true
binaryData:
  job.gz.{{.Number}}: "{{.Base64}}"
{{- end}}
{{define "pod"}}  template:
    metadata:
      labels: {app.kubernetes.io/name: aggregate, app.kubernetes.io/instance: {{.Name}}}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: {{.Role}}
          image: {{yaml 0 .Image}}
          # Without this a :latest image is always pulled, even one that only the nodes have.
          imagePullPolicy: IfNotPresent
          {{- if eq .Role "shard"}}
          env:
            - name: EARLIER_FAILURES
              valueFrom: {fieldRef: {fieldPath: "metadata.annotations['batch.kubernetes.io/job-index-failure-count']"}}
          {{- end}}
          command: [sh, /job/{{.Role}}.sh]
          workingDir: /data
          resources:
            requests: {cpu: "{{.Workers}}", memory: 1Gi}
          securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: job, mountPath: /job, readOnly: true}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: {{yaml 0 .Claim}}}
        - name: job
          projected:
            sources:
              - configMap: {name: {{.Name}}-scripts}
              {{- range .Pieces}}
              - configMap: {name: {{$.Name}}-job-{{.Number}}}
              {{- end}}
{{- end -}}
