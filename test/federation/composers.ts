import { composeServices as composeWithApollo } from '@apollo/composition';
import { composeServices as composeWithGuild } from '@theguild/federation-composition';
import { parse } from 'graphql';

export const COMPOSERS = { Apollo: composeWithApollo, 'the Guild': composeWithGuild };

/** The supergraph's SDL. Throws when the subgraphs do not compose. */
export function compose(composer: keyof typeof COMPOSERS, subgraphs: { name: string; url: string; sdl: string }[]) {
  const result = COMPOSERS[composer](subgraphs.map(({ name, url, sdl }) => ({ name, url, typeDefs: parse(sdl) })));
  if (result.errors) throw new Error(result.errors.map(({ message }) => message).join('\n'));
  return result.supergraphSdl;
}
