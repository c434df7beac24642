# Needs a Postgres server, an ingress to the service `proofmark`, and a secret `proofmark` that holds
# DATABASE_URL, APP_ID, PRIVATE_KEY and WEBHOOK_SECRET.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [web.yml, worker.yml]
images:
  # The image that you built from the Dockerfile.
  - { name: proofmark, newName: registry.example.com/proofmark, newTag: 0.1.0 }
