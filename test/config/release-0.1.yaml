sources:
  archive:
    kind: laserfiche
    url: https://lf.example.com/LFRepositoryAPI
    repository: Archive
    hosting: self-hosted
    api: v2
    enable: [CHUNKED_UPLOAD]
    timeZone: America/Los_Angeles
    callsPerMinute: 600
    timeoutSeconds: 30
    serviceAccount:
      username: svc-gateway
      password: ${ARCHIVE_PASSWORD}
    formulas:
      Invoice:
        Amount: =SUM(FIELD("Net", "Tax"))
  works:
    kind: jamio
    url: https://paas.example.com/api
    area: società
    repository: 01234567890123456789012345678901
    timeZone: Europe/Rome
    templates:
      Fattura:
        model: /0123/Model/AAAA0000
        catalog: /0123/Model/BBBB0000
        fields:
          Fornitore: text
          Creata: dateTime
          Note: { type: text, multiValue: true, inCatalog: false }
        createdAt: Creata
    events:
      InvoiceReceived: /0123/Model/CCCC0000
    routes:
      downloadAttachment: Data/{id}/Attachment/{attachmentId}
catalogs:
  invoices:
    description: Supplier invoices.
    columns: { Vendor: text }
    from:
      - { source: archive, template: Invoice }
      - { source: archive, syntax: '{LF:Hold="Y"}' }
      - { source: works, template: Fattura, columns: { Vendor: Fornitore } }
      - { source: works, resourceType: Notification }
clients:
  billing:
    key: ${BILLING_KEY}
    sources: [archive]
    readOnly: true
server:
  host: 127.0.0.1
  port: 4000
  publicUrl: https://gateway.example.com
  corsOrigins: [https://app.example.com]
  secret: ${GATEWAY_SECRET}
limits:
  maxFileBytes: 2147483648
  scanRows: 5000
