# Two servers that share a PostgreSQL store. docs/operator/deployment.md says how to make the three secrets.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: sheetshop
spec:
  replicas: 2
  selector:
    matchLabels: {app: sheetshop}
  template:
    metadata:
      labels: {app: sheetshop}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      enableServiceLinks: false # they would set SHEETSHOP_PORT to a URL
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 45 # the drain, and the time to hand the other runs back
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: sheetshop
          image: sheetshop:0.1.0
          env:
            - name: SHEETSHOP_STORE
              valueFrom:
                secretKeyRef: {name: sheetshop-store, key: url}
            - name: SHEETSHOP_WORKERS # or it would count all the node's cores
              valueFrom:
                resourceFieldRef: {resource: requests.cpu}
            - {name: SHEETSHOP_HTTP_PORT, value: "8080"}
            - {name: SHEETSHOP_API_KEYS, value: /etc/sheetshop/keys/api-keys}
            - {name: SHEETSHOP_TLS_CERT, value: /etc/sheetshop/tls/tls.crt}
            - {name: SHEETSHOP_TLS_KEY, value: /etc/sheetshop/tls/tls.key}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: https, containerPort: 8080}
            - {name: metrics, containerPort: 9464}
          # Liveness ignores the store: a restart would not bring a database back.
          startupProbe:
            httpGet: {path: /livez, port: metrics}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /livez, port: metrics}
            periodSeconds: 20
            timeoutSeconds: 12
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
            periodSeconds: 3
            timeoutSeconds: 3
          resources:
            requests: {cpu: "4", memory: 3Gi}
            limits: {memory: 6Gi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            # The root stays writable: numba reads no cache that it could not write.
          volumeMounts:
            - {name: keys, mountPath: /etc/sheetshop/keys, readOnly: true}
            - {name: tls, mountPath: /etc/sheetshop/tls, readOnly: true}
      volumes:
        - name: keys
          secret: {secretName: sheetshop-keys}
        - name: tls
          secret: {secretName: sheetshop-tls}
---
apiVersion: v1
kind: Service
metadata:
  name: sheetshop
  labels: {app: sheetshop}
spec:
  selector: {app: sheetshop}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc}
    - {name: https, port: 8080, targetPort: https}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: sheetshop
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: sheetshop}
