# Needs two secrets: cubicut-tls (of type kubernetes.io/tls), and cubicut-tokens with a key `tokens`.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: cubicut
spec:
  selector:
    matchLabels: {app: cubicut}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app: cubicut}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      automountServiceAccountToken: false
      # Service links would add variables that begin with CUBICUT_.
      enableServiceLinks: false
      # The grace period below, then 15 s for partial results, and some to spare.
      terminationGracePeriodSeconds: 150
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: server
          image: cubicut
          env:
            - {name: CUBICUT_GRACE, value: 120s}
            - {name: CUBICUT_HEALTH_LISTEN, value: "0.0.0.0:50052"}
            - {name: CUBICUT_METRICS_LISTEN, value: "0.0.0.0:9464"}
            - {name: CUBICUT_TLS_CERT, value: /secrets/tls.crt}
            - {name: CUBICUT_TLS_KEY, value: /secrets/tls.key}
            - {name: CUBICUT_TOKEN_FILE, value: /secrets/tokens}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: health, containerPort: 50052}
            - {name: metrics, containerPort: 9464}
          # The kubelet's gRPC probes speak no TLS, so they use the health port.
          readinessProbe:
            grpc: {port: 50052}
            periodSeconds: 2
          livenessProbe:
            grpc: {port: 50052}
            periodSeconds: 10
            timeoutSeconds: 5
          # The server sizes its workers and its memory limit from these.
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {cpu: "2", memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: secrets, mountPath: /secrets, readOnly: true}
      volumes:
        - name: secrets
          projected:
            defaultMode: 0440
            sources:
              - secret: {name: cubicut-tls}
              - secret: {name: cubicut-tokens}
