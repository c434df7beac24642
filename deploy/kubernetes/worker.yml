apiVersion: apps/v1
kind: Deployment
metadata:
  name: proofmark-worker
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: proofmark, app.kubernetes.io/component: worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: proofmark, app.kubernetes.io/component: worker }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: worker
          image: proofmark
          args: [serve, --role, worker]
          envFrom:
            - secretRef: { name: proofmark }
          ports:
            - { name: http, containerPort: 3000 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            timeoutSeconds: 6
          resources:
            requests: { cpu: "2", memory: 1Gi }
            limits: { memory: 5Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: caches, mountPath: /data }
            - { name: tmp, mountPath: /tmp }
      # A worker keeps nothing that it cannot fetch again.
      volumes:
        - { name: caches, emptyDir: { sizeLimit: 30Gi } }
        - { name: tmp, emptyDir: {} }
