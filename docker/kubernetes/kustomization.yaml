# Name your image here, then: kubectl apply -k docker/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [deployment.yaml, scaling.yaml, service.yaml]
images:
  - {name: cubicut, newName: cubicut, newTag: latest}
