# A busy worker keeps one core busy, so processor use tracks the load.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: cubicut
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: cubicut}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: cubicut
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: cubicut}
