# Replicas on a PostgreSQL that you provide. Needs Kubernetes 1.27 or later, for gRPC probes.
#
# Push the image to your registry and name it below. Then:
#
#   kubectl create secret generic fairway --from-file=tokens \
#     --from-literal=store=postgresql://USER:PASSWORD@HOST/DATABASE
#   kubectl apply -f deploy/kubernetes.yaml
#
# The kubelet's gRPC probes cannot use TLS, so here TLS is left to your gateway or mesh. To give the
# server a certificate itself, probe /healthz on the port "http" with scheme HTTPS for readiness,
# and use tcpSocket for the other two.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: fairway
spec:
  selector:
    matchLabels: {app: fairway}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app: fairway}
    spec:
      automountServiceAccountToken: false
      # The links would define variables named FAIRWAY_*, after the service.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app: fairway}
      containers:
        - name: fairway
          image: fairway:0.2.0
          env:
            - name: FAIRWAY_STORE
              valueFrom:
                secretKeyRef: {name: fairway, key: store}
            - {name: FAIRWAY_TOKEN_FILE, value: /etc/fairway/tokens}
            # Replicas pass streams on to the one that controls a floor's traffic.
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - {name: FAIRWAY_ADVERTISE, value: "[$(POD_IP)]:50051"}
            - {name: FAIRWAY_LOG_FORMAT, value: json}
            # Long enough for the pod to leave the service before its streams end.
            - {name: FAIRWAY_DRAIN_DELAY, value: "5"}
            # The default would be the node's cores, not the pod's share.
            - {name: FAIRWAY_THREADS, value: "2"}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: http, containerPort: 8080}
          startupProbe:
            grpc: {port: 50051, service: liveness}
            periodSeconds: 1
            failureThreshold: 60
          # Losing the database makes a pod unready, but must not restart it: it still steers.
          livenessProbe:
            grpc: {port: 50051, service: liveness}
            periodSeconds: 5
            timeoutSeconds: 3
          readinessProbe:
            grpc: {port: 50051}
            periodSeconds: 2
            failureThreshold: 2
          # No limit on the CPU: throttling would pause every vehicle's commands at once.
          resources:
            requests: {cpu: "2", memory: 1Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tokens, mountPath: /etc/fairway, readOnly: true}
      volumes:
        - name: tokens
          secret:
            secretName: fairway
            defaultMode: 288  # 0440
            items:
              - {key: tokens, path: tokens}
---
apiVersion: v1
kind: Service
metadata:
  name: fairway
spec:
  selector: {app: fairway}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc, appProtocol: kubernetes.io/h2c}
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: fairway
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: fairway}
  minReplicas: 2
  maxReplicas: 8
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 50}
  behavior:
    # Each pod that goes makes its vehicles reconnect and replan.
    scaleDown:
      stabilizationWindowSeconds: 600
      policies:
        - {type: Pods, value: 1, periodSeconds: 120}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: fairway
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: fairway}
