apiVersion: apps/v1
kind: Deployment
metadata:
  name: proofmark-web
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: proofmark, app.kubernetes.io/component: web }
  template:
    metadata:
      labels: { app.kubernetes.io/name: proofmark, app.kubernetes.io/component: web }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: web
          image: proofmark
          args: [serve, --role, web]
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
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          # Requests keep coming for a moment after a pod is told to stop.
          lifecycle:
            preStop:
              exec: { command: [sleep, "5"] }
---
apiVersion: v1
kind: Service
metadata:
  name: proofmark
spec:
  selector: { app.kubernetes.io/name: proofmark, app.kubernetes.io/component: web }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: proofmark-web
spec:
  minAvailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: proofmark, app.kubernetes.io/component: web }
