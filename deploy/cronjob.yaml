# A nightly run in one pod, from the image of deploy/Dockerfile. The job and its tables are on the volume.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: aggregate-insurer
spec:
  schedule: "30 1 * * *"
  timeZone: Etc/UTC # the container's, which dates the folder
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 5
      podFailurePolicy:
        rules:
          - {action: Ignore, onPodConditions: [{type: DisruptionTarget, status: "True"}]}
          # Trying again mends neither a bad job (2) nor a breached limit (3, with all results written).
          - {action: FailJob, onExitCodes: {operator: In, values: [2, 3]}}
      template:
        spec:
          restartPolicy: Never
          automountServiceAccountToken: false
          securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
          containers:
            - name: aggregate
              image: aggregate:latest
              imagePullPolicy: IfNotPresent # Without this a :latest image is always pulled.
              # The empty date means today.
              command: [aggregate-nightly, jobs/insurer.yaml, runs/insurer, "", --log-format=json, --lock-wait=2m]
              workingDir: /data
              resources:
                limits: {cpu: "4", memory: 2Gi}
              securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
              volumeMounts:
                - {name: data, mountPath: /data}
          volumes:
            - name: data
              persistentVolumeClaim: {claimName: aggregate}
