# Two replicas and two workers, on a PostgreSQL and a broker that you provide. Push the image to
# your registry, set its name and your host name below, and then:
#
#   kubectl create secret generic pickwise --from-literal=token=... \
#     --from-literal=database-url=postgresql://... --from-literal=broker-url=redis://...
#   kubectl apply -f deploy/kubernetes.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: pickwise-server
spec:
  replicas: 2
  selector:
    matchLabels: {app: pickwise-server}
  template:
    metadata:
      labels: {app: pickwise-server}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8000"
    spec:
      # A Service named pickwise would otherwise set PICKWISE_PORT to a URL.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: server
          image: pickwise:1.1.0
          args: [serve]
          env:
            - name: PICKWISE_DATABASE_URL
              valueFrom: {secretKeyRef: {name: pickwise, key: database-url}}
            - name: PICKWISE_BROKER_URL
              valueFrom: {secretKeyRef: {name: pickwise, key: broker-url}}
            - name: PICKWISE_TOKEN
              valueFrom: {secretKeyRef: {name: pickwise, key: token}}
            - {name: PICKWISE_ALLOWED_HOSTS, value: shop.example}
            - {name: PICKWISE_TRUSTED_PROXIES, value: 10.0.0.0/8} # where the ingress runs
            - {name: PICKWISE_EXAMPLES, value: "false"}
            - {name: PICKWISE_CONCURRENCY, value: "1"} # uploads read at once
          ports:
            - {name: http, containerPort: 8000}
          startupProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            failureThreshold: 150
          # Not /readyz: with the database away every replica would leave the Service at once,
          # and the ingress might drop sessions that can go on without it.
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 3
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {cpu: "2", memory: 8Gi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: pickwise-worker
spec:
  replicas: 2
  selector:
    matchLabels: {app: pickwise-worker}
  template:
    metadata:
      labels: {app: pickwise-worker}
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        # No probe: a worker reconnects by itself, and one that hangs loses its job to another.
        - name: worker
          image: pickwise:1.1.0
          args: [worker, --concurrency, "1"]
          env:
            - name: PICKWISE_DATABASE_URL
              valueFrom: {secretKeyRef: {name: pickwise, key: database-url}}
            - name: PICKWISE_BROKER_URL
              valueFrom: {secretKeyRef: {name: pickwise, key: broker-url}}
          resources:
            requests: {cpu: "2", memory: 5Gi}
            # Above PICKWISE_COMPILE_MEMORY_LIMIT, so that a job fails with a reason.
            limits: {cpu: "4", memory: 5Gi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
---
apiVersion: v1
kind: Service
metadata:
  name: pickwise
spec:
  selector: {app: pickwise-server}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: pickwise-server
spec:
  minAvailable: 1
  selector:
    matchLabels: {app: pickwise-server}
