# The full image has the compiler that SQLite needs where there is no prebuilt binary.
FROM node:22-bookworm AS build
WORKDIR /app
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json /app/clients.json /app/clients.schema.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/views views
COPY --from=build /app/public public
RUN chmod +x dist/foyer.js && ln -s /app/dist/foyer.js /usr/local/bin/foyer \
  && install -d -o node -g node -m 700 /data

ENV NODE_ENV=production HOST=0.0.0.0 PORT=3000 FOYER_DATA_DIR=/data
USER node
VOLUME /data
EXPOSE 3000
# The first start after an upgrade migrates the database before it listens.
HEALTHCHECK --start-period=5m --timeout=10s CMD node -e "fetch('http://127.0.0.1:' + process.env.PORT + '/readyz').then((answer) => process.exit(answer.ok ? 0 : 1))"
ENTRYPOINT ["foyer"]
CMD ["serve"]
