# Headless: the name resolves to every ready pod, and the client spreads its calls over them. A
# cluster IP would pin all calls of a client to one pod.
apiVersion: v1
kind: Service
metadata:
  name: cubicut
spec:
  clusterIP: None
  selector: {app: cubicut}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc}
