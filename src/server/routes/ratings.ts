import { Type } from '@sinclair/typebox';
import { MAX_ID_BYTES } from '../../io/limits.js';
import { LIMITS } from '../limits.js';
import type { RatingService } from '../rating-service.js';
import {
  answering,
  type App,
  Id,
  IdParams,
  Ids,
  only,
  rowsOf,
  sendJson,
  Text,
  wholeNumber,
  Words,
} from './schemas.js';

const { Optional, Integer, Number: Real, String: Word } = Type;

const BodyId = Type.Union([Word({ minLength: 1, maxLength: MAX_ID_BYTES }), Integer()]);
const LIST = {
  top: wholeNumber(1, LIMITS.top, 10),
  genre: Optional(Ids),
  minRatings: Optional(wholeNumber(0, 2 ** 31)),
  diversity: Optional(Real({ minimum: 0, maximum: 1 })),
};
const RECOMMENDATIONS = rowsOf({
  user: Text,
  rank: Integer(),
  item: Word(),
  score: Real(),
  title: Text,
  stars: Optional(Real()),
  because: Text,
  cold: Optional(Type.Boolean()),
});
const ITEMS = rowsOf({ item: Word(), title: Text, genres: Type.Array(Word()), count: Integer() });

function addUserRoutes(app: App, service: () => RatingService): void {
  app.get(
    '/v1/users/:id/recommendations',
    {
      schema: {
        params: IdParams,
        querystring: only(LIST),
        ...answering('Items for a user; for an unknown one, the most rated', RECOMMENDATIONS),
      },
    },
    ({ params, query }, reply) =>
      sendJson(reply, service().read('forUser', { ...query, id: params.id }, params.id)),
  );

  const predictions = rowsOf({ user: Word(), item: Word(), prediction: Real(), cold: Type.Boolean() });
  app.get(
    '/v1/users/:id/predictions',
    {
      schema: {
        params: IdParams,
        querystring: only({ item: Ids }),
        ...answering("A user's stars for some items", predictions),
      },
    },
    ({ params, query }, reply) =>
      sendJson(reply, service().read('predictions', { ...query, id: params.id }, params.id)),
  );

  const ratings = rowsOf({ user: Word(), item: Word(), rating: Real(), title: Text });
  app.get(
    '/v1/users/:id/ratings',
    { schema: { params: IdParams, querystring: only({}), ...answering("All of a user's ratings", ratings) } },
    ({ params }, reply) => sendJson(reply, service().read('ratingsOf', params, params.id)),
  );

  const deleted = Type.Object({ deleted: Integer() });
  app.delete(
    '/v1/users/:id/ratings',
    {
      schema: {
        params: IdParams,
        querystring: only({ item: Optional(Id) }),
        ...answering("Delete a user's rating of one item, or all of them", deleted),
      },
    },
    ({ params, query }, reply) =>
      sendJson(reply, service().write('forget', { ...query, id: params.id }, [params.id])),
  );

  const posted = Type.Array(
    Type.Object({
      user: BodyId,
      item: BodyId,
      rating: Real(),
      time: Optional(Real()),
      timestamp: Optional(Real()),
    }),
    { maxItems: LIMITS.ratings },
  );
  app.post(
    '/v1/ratings',
    {
      schema: {
        body: posted,
        ...answering(
          'Add ratings. The answer comes once all are durable and learned',
          Type.Object({ accepted: Integer() }),
        ),
      },
    },
    ({ body }, reply) =>
      sendJson(
        reply,
        service().write(
          'add',
          body,
          body.map(({ user }) => String(user)),
        ),
      ),
  );
}

export function addRatingRoutes(app: App, service: () => RatingService): void {
  addUserRoutes(app, service);

  const person = only({
    ...LIST,
    ratings: Type.Array(Type.Object({ item: BodyId, rating: Real() }), {
      maxItems: LIMITS.ratings,
      default: [],
    }),
    attributes: Optional(Type.Record(Word(), Type.Union([Word(), Real()]))),
  });
  app.post(
    '/v1/recommendations',
    {
      schema: {
        body: person,
        ...answering('Items for a person whose ratings are sent, and not kept', RECOMMENDATIONS),
      },
    },
    ({ body }, reply) => sendJson(reply, service().ask('forNewPerson', body)),
  );

  const search = only({ q: Words, id: Optional(Ids), top: wholeNumber(1, LIMITS.top, 20) });
  app.get(
    '/v1/items',
    {
      schema: {
        querystring: search,
        ...answering('Items by id, by words of their title, or else some well-known ones', ITEMS),
      },
    },
    ({ query }, reply) => sendJson(reply, service().read('items', query)),
  );

  const neighbours = rowsOf({ rank: Integer(), id: Word(), score: Real(), title: Text });
  app.get(
    '/v1/items/:id/similar',
    {
      schema: {
        params: IdParams,
        querystring: only({ top: LIST.top, minRatings: LIST.minRatings }),
        ...answering('Items like one', neighbours),
      },
    },
    ({ params, query }, reply) => sendJson(reply, service().read('similar', { ...query, id: params.id })),
  );

  const clusters = rowsOf({
    cluster: Integer(),
    size: Integer(),
    wcss: Real(),
    genres: Word(),
    makeUp: Word(),
    nearest: Type.Array(Word()),
    favourites: ITEMS,
  });
  app.get(
    '/v1/segments',
    {
      schema: {
        querystring: only({ clusters: wholeNumber(1, LIMITS.clusters, 6) }),
        ...answering('Clusters of users', clusters),
      },
    },
    ({ query }, reply) => sendJson(reply, service().read('segments', query)),
  );
}
