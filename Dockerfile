# Packs the checkout, and installs the tarball in an empty folder, as `npm run test:package` does.
FROM node:24-slim AS build
WORKDIR /checkout
COPY package.json package-lock.json ./
# The build that `prepare` would run needs the sources, and `npm pack` runs it.
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN mkdir /app && npm pack --silent --pack-destination /app
WORKDIR /app
RUN echo '{ "type": "module" }' > package.json && npm install --no-audit --no-fund ./*.tgz && rm ./*.tgz

FROM node:24-slim
WORKDIR /app
COPY --from=build /app .
ENV NODE_ENV=production PATH=/app/node_modules/.bin:$PATH
# The image's user `node`, by number, so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 4000
ENTRYPOINT ["ecm-gateway"]
CMD ["serve", "--config", "/etc/ecm-gateway/gateway.yaml", "--host", "0.0.0.0", "--port", "4000"]
