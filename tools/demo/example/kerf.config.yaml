packages:
  - path: packages/*
    remote: ../mirrors/{name}.git
    feature-class: true

features:
  acme/http:
    retry:
      description: Retry failed requests with back-off
      require: { example/backoff: ^2.0 }
  acme/mailer:
    ses:
      description: Send through Amazon SES
      require: { example/ses: ^1.7, acme/http: workspace }
      require-feature: { acme/http: [retry] }
    templates:
      description: Render messages from templates
      require: { example/templates: ^3.0 }

require-feature:
  acme/bundle:
    acme/mailer: [ses]

spelling: extra
feature-packages:
  path: features
  remote: ../mirrors/{name}.git

repositories:
  - { type: composer, url: ./repository }
  - packagist.org: false
