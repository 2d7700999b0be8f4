import { parseDate } from '#dist/io/table/dates.js';
import { zipSync } from 'fflate';
import { readRatings, train } from 'graphrec';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/files.js';

const { write, path } = scratchFolder();
const read = (content, options?) => readRatings(write('ratings.txt', content), options);

async function listed(ratings) {
  const model = await train(await ratings, { algorithm: 'popular' });
  return model
    .users()
    .flatMap((user) => model.ratingsOf(user))
    .map(({ user, item, rating }) => `${user}>${item}:${rating}`)
    .join(' ');
}

const latin1 = (text: string) => Buffer.from(text, 'latin1');
const flags = (...set: number[]) =>
  Array.from({ length: 19 }, (_, flag) => Number(set.includes(flag))).join('|');

// Each edition's layout, with invented content.
const EDITIONS = {
  latest: {
    'ratings.csv': 'userId,movieId,rating,timestamp\r\n1,10,4.0,900000000\r\n2,20,3.0,900000001\r\n',
    'movies.csv':
      'movieId,title,genres\r\n10,"Café ""Noir"", The (1990)",Comedy|Crime\r\n20,Other (1991),(no genres listed)\r\n',
    'users.csv': 'userId,age,gender\n1,25,F\n',
    'tags.csv': 'userId,movieId,tag\n1,10,fun\n',
  },
  '1m': {
    'ratings.dat': '1::10::4::900000000\n2::20::3::900000001\n',
    'movies.dat': latin1('10::Café "Noir", The (1990)::Comedy|Crime\n20::Other (1991)::\n'),
    'users.dat': '1::F::25::4::01234\n2::M::56::7::99999\n',
    README: 'Terms.',
  },
  '100k': {
    'u.data': '1\t10\t4\t900000000\n2\t20\t3\t900000001\n',
    'u.item': latin1(
      `10|Café "Noir", The (1990)|01-Jan-1990||http://example.org/?a,b|${flags(5, 6)}\n20|Other (1991)||||${flags(0)}\n`,
    ),
    'u.user': '1|25|F|writer|01234\n2|56|M|other|99999\n',
    'u1.base': '1\t10\t4\t900000000\n',
  },
};

describe.each(Object.entries(EDITIONS))('MovieLens %s', (edition, files) => {
  const paths = Object.entries(files).map(([name, content]) => write(`${edition}/${name}`, content));
  const zip = write(
    `${edition}.zip`,
    zipSync(
      Object.fromEntries(
        Object.entries(files).map(([name, content]) => [`ml/${name}`, Buffer.from(content)]),
      ),
    ),
  );

  test.each([
    ['a folder', path(edition), {}],
    ['a zip', zip, {}],
    ['files', paths[0], { items: paths[1], users: paths[2] }],
  ])('as %s', async (_form, input, options) => {
    const ratings = await readRatings(input, options);
    expect(await listed(ratings)).toBe('1>10:4 2>20:3');
    expect(ratings.data).toMatchObject({
      titles: ['Café "Noir", The (1990)', 'Other (1991)'],
      genres: ['Comedy|Crime', ''],
    });
    expect(['age', 'gender'].map((name) => ratings.data.userAttributes.get(name)[0])).toEqual(['25', 'F']);
  });
});

test.each([
  ['no timestamps', '1::2::3\n', '1>2:3', 'ratings'],
  ['columns by name', 'Rating;movie_id;User ID\n3,5;m;u\n', 'u>m:3.5', 'ratings'],
  ['the last of two ratings', 'u,m,1\nu,m,2\n', 'u>m:2', 'ratings'],
  ['the latest of two, by time', 'u,m,2,200\nu,m,1,100\n', 'u>m:2', 'ratings'],
  [
    'the latest, where a later date shows the order',
    'user,item,rating,date\nu,m,2,01/02/2020\nu,m,1,02/01/2020\nv,m,3,30/01/2020\n',
    'u>m:2 v>m:3',
    'ratings',
  ],
  ['a rating of 0', 'u,m,0\nu,n,4\n', 'u>m:0 u>n:4', 'ratings'],
  ['bare pairs, counted', 'u,m\nu,n\nu,m\n', 'u>m:2 u>n:1', 'counts'],
  ['pairs with times', '1,2,1600000000\n', '1>2:1', 'counts'],
  ['large counts', 'userID\tartistID\tweight\n2\t51\t13883\n', '2>51:13883', 'counts'],
  ['counts by name', 'user,song,plays\nu,s,3\n', 'u>s:3', 'counts'],
  ['counts, added up', 'user,item,quantity\nu,s,3\nu,s,1\n', 'u>s:4', 'counts'],
  ['a row id, which is no rating', 'id,user_id,item_id\n7,u,s\n', 'u>s:1', 'counts'],
  ['true and false', 'user,item,liked\nu,m,TRUE\nu,n,FALSE\n', 'u>m:1 u>n:0', 'counts'],
  ['a time that cannot be read and is not needed', 'user,item,rating,date\nu,m,4,NA\n', 'u>m:4', 'ratings'],
  ['yes and no', 'u,m,1\nu,n,0\n', 'u>m:1 u>n:0', 'counts'],
])('%s', async (_what, content, expected, feedback) => {
  const ratings = await read(content);
  expect([await listed(ratings), ratings.feedback]).toEqual([expected, feedback]);
});

test.each([
  ['user,item,rating\n1,2,3\n1,3,good\n', /line 3: the rating "good" is not a number/],
  ['1,2,three\n1,3,4\n', /line 1: the rating "three"/],
  ['1,2,3\n1,3,\n', /line 2: the rating is missing/],
  ['1,2,1e40\n', /line 1: the rating is beyond the limit/],
  ['user,item,a,b\n1,2,3,4\n', /"a", "b". Choose with --rating-column/],
  ['u,m,2,01/02/2020\nu,m,1,02/01/2020\n', /--date-order/],
  ['user,item,rating\n', /has no ratings/],
])('a bad file gets a clear error: %#', (content, message) => expect(read(content)).rejects.toThrow(message));

test('mostly zeros are kept, with a note', async () => {
  const notes = [];
  expect((await read('a,x,0\nb,x,0\nb,y,8\n', { onNote: (note) => notes.push(note) })).size).toBe(3);
  expect(notes[1]).toContain('looks implicit');
});

test.each([
  '2020-03-14 15:30:00',
  '2020-03-14T16:30+01:00',
  '2020-03-14T15:30:00.000Z',
  '2020/3/14 15:30',
  '14.03.2020 15:30',
  '14/03/2020 15:30',
  '3/14/20 3:30 PM',
  'March 14, 2020 3:30 pm',
  'Sat, 14 Mar 2020 15:30:00 GMT',
  '14-Mar-2020 15:30',
])('the date %s', (text) => expect(parseDate(text).seconds).toBe(Date.UTC(2020, 2, 14, 15, 30) / 1000));

test.each(['2020-02-30', '13/13/2020', 'soon', 'Marsupial 2020 1 2'])('%s is no date', (text) =>
  expect(parseDate(text)).toBeUndefined(),
);
